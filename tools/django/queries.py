"""Lookups, relations, aggregates and functions."""

from datetime import date, timedelta
from zoneinfo import ZoneInfo

from django.contrib.auth import authenticate
from django.contrib.postgres.aggregates import ArrayAgg, BitOr, BoolAnd, Corr, JSONBAgg, RegrSlope
from django.contrib.postgres.expressions import ArraySubquery
from django.db import models as m
from django.db.models import F, OuterRef, Q, Value
from django.db.models import functions as f
from django.db.models.fields.json import KT

from findings import show
from shop.models import Book, Category, Customer, Line, Order, Product

customers, products, orders, lines = (model.objects.order_by("id") for model in (Customer, Product, Order, Line))

LOOKUPS = [
    (customers, dict(name__iexact="ANN", email__iendswith=".COM", biography__contains="0%", name__startswith="A")),
    (customers, dict(name__regex=r"^[A-C]\w+$", email__iregex="^b", name__range=("A", "C"), tier__in=["free"])),
    (customers, dict(email__icontains=F("name"))),
    (customers, dict(address="192.0.2.1", address__startswith="192.", address__gt="10.0.0.0")),
    (customers, dict(profile__age__gte=20, profile__home__city__icontains="ly", profile__likes__0="tea")),
    (customers, dict(profile__contains={"likes": ["chess"]}, profile__has_key="pet", profile__pet=None)),
    (customers, dict(profile__has_any_keys=["age", "x"], profile__home__isnull=True, profile__age__in=[19, 20])),
    (customers, dict(profile__contained_by={"age": 19, "x": 1}, profile__has_keys=["age"])),
    (customers, dict(orders__lines__product__categories__slug="food", referrer__user__groups__name="staff")),
    (customers, dict(orders__isnull=True, joined__lte=f.Now())),
    (products, dict(tags__contains=["leaf"], tags__len=2, tags__0__iexact="HOT", tags__0_1=["hot"])),
    (products, dict(tags__overlap=["ink", "hot"], tags__contained_by=["ink", "x"], details__isnull=True)),
    (products, dict(book__pages__gt=100, price__gt=F("stock") * 1.5)),
    (
        orders,
        dict(placed__year=2024, placed__month=4, placed__hour=1, placed__week_day=2, placed__date=date(2024, 4, 1)),
    ),
    (orders, dict(placed__quarter=1, placed__iso_year=2024, placed__week__lt=12, placed__second=1, slot__minute__lt=5)),
    (orders, dict(due__gt=F("placed") + timedelta(days=20), delay__lt=timedelta(days=20), placed__time__lt="12:00")),
]

EXPRESSIONS = [
    (customers, [f.Concat("name", Value(" "), "referrer__name"), f.Length("name"), f.Left("email", 3), f.Ord("name")]),
    (customers, [f.LPad("name", 6, Value("*")), f.Replace("email", Value("."), Value("")), f.Reverse("name")]),
    (customers, [f.MD5("name"), f.StrIndex("email", Value("@")), f.Substr("email", 2, 3), f.Repeat("name", 2)]),
    (
        customers,
        [f.Collate("name", "C"), f.NullIf("country", Value("FR")), f.Coalesce("referrer_id", 0), f.Trim("name")],
    ),
    (customers, [KT("profile__home__city"), f.Cast(KT("profile__age"), m.IntegerField()), F("profile__likes")]),
    (customers, [f.JSONObject(name="name", next=F("id") + 1), f.JSONArray("name", "referrer_id")]),
    (customers, [m.Exists(orders.filter(customer=OuterRef("pk"))), m.Count("orders", filter=Q(orders__state=1))]),
    (customers, [m.Subquery(orders.filter(customer=OuterRef("pk")).order_by("-placed").values("due")[:1])]),
    (customers, [ArraySubquery(orders.filter(customer=OuterRef("pk")).values(j=f.JSONObject(due="due")))]),
    (
        products,
        [f.Round(F("price") / 3, 2), f.Mod("stock", 4), f.Power("price", 2), f.Sqrt("weight"), f.Log(2, "price")],
    ),
    (products, [f.Greatest("stock", "code"), f.Ceil("price"), f.Sign("stock"), F("stock").bitxor(3), F("stock") ** 2]),
    (products, [m.Case(m.When(stock=0, then=Value("out")), default=Value("in")), F("title")[1:4], F("tags")[:1]]),
    (products, [ArrayAgg("categories__slug", order_by="-categories__slug"), JSONBAgg("categories__id", distinct=True)]),
    (products, [m.StringAgg("categories__slug", Value("+"), order_by="categories__slug"), m.AnyValue("stock")]),
    (orders, [f.TruncMonth("placed"), f.TruncDay("placed", tzinfo=ZoneInfo("Asia/Tokyo")), f.TruncWeek("due")]),
    (orders, [f.TruncHour("slot"), f.TruncTime("placed"), f.ExtractDay("delay"), F("due") - date(2024, 1, 1)]),
    (
        orders,
        [
            m.Sum(F("lines__quantity") * F("lines__product__price")),
            m.ExpressionWrapper(F("delay") * 2, m.DurationField()),
            F("placed") - F("delay"),
        ],
    ),
    (
        lines,
        [m.Window(f.Rank(), partition_by="product", order_by="-quantity"), m.Window(f.Lag("doubled"), order_by="id")],
    ),
    (lines, [m.Window(m.Avg("quantity"), order_by="id", frame=m.RowRange(-1, 1, m.WindowFrameExclusion.CURRENT_ROW))]),
]

ids = customers.order_by().values_list("id")
QUERIES = {
    "customers": customers.values("name", "tier", "address", "profile", "biography", "country", "active"),
    "products": products.defer("picture").values(),
    "orders": orders.values(),
    "exclude": customers.exclude(orders__state=2).filter(Q(tier="free") ^ Q(country="GB")).values("name"),
    "distinct on": orders.order_by("customer", "-placed").distinct("customer").values("customer", "id"),
    "having": lines.values("product__title").annotate(n=m.Sum("quantity")).filter(n__gt=1).order_by("-n"),
    "filter on a window": lines.annotate(n=m.Window(f.RowNumber(), "order", "-quantity")).filter(n=1).values("id"),
    "nulls last": products.order_by(F("weight").desc(nulls_last=True)).values("id")[1:3],
    "sets": ids.filter(tier="free").union(ids.filter(id=1)).difference(ids.filter(id=2)).order_by("id"),
    "dates": orders.datetimes("placed", "month"),
    "filtered relation": customers.annotate(sent=m.FilteredRelation("orders", condition=Q(orders__state=2))).values(
        "sent__id"
    ),
}


def aliased(expressions):
    return {f"e{i}": each for i, each in enumerate(expressions)}


def run():
    for rows, lookup in LOOKUPS:
        found = list(rows.filter(**lookup).values_list("id", flat=True))
        assert found, lookup
        show(", ".join(lookup), found)
    for rows, expressions in EXPRESSIONS:
        named = aliased(expressions)
        show(
            ", ".join(type(each).__name__ for each in expressions),
            list(rows.annotate(**named).values_list("id", *named)),
        )
    for title, rows in QUERIES.items():
        show(title, list(rows))

    spread = [m.Avg("price"), m.StdDev("price"), m.Variance("stock", sample=True), m.Max("title"), BitOr("stock")]
    spread += [Corr("stock", "id"), RegrSlope("stock", "id")]
    show("aggregates", products.aggregate(**aliased(spread)))
    times = [m.Avg("delay"), m.Sum("delay"), m.Min("slot"), BoolAnd("customer__active")]
    show("of times", orders.aggregate(**aliased(times)))
    show("of aggregates", customers.annotate(n=m.Count("orders")).aggregate(mean=m.Avg("n")))

    latest = m.Prefetch("orders", Order.objects.order_by("-placed")[:1], to_attr="latest")
    show("prefetch", [(c.name, [o.pk for o in c.latest]) for c in customers.prefetch_related(latest)])
    sections = Category.objects.order_by("slug").prefetch_related("products")
    show("many to many", [(c.slug, sorted(p.title for p in c.products.all())) for c in sections])
    show(
        "select_related",
        [(x.order.customer.name, x.product.title) for x in lines.select_related("order__customer", "product")],
    )
    show("inheritance", [(book.title, book.pages) for book in Book.objects.all()])
    show("raw", [p.title for p in Product.objects.raw("SELECT * FROM shop_product WHERE price > %s ORDER BY id", [2])])
    show("permissions", sorted(authenticate(username="ann", password="secret").get_all_permissions()))
    assert customers.filter(name="Ann").explain()
