"""Writes, broken rules, locks and cursors."""

from django.contrib.sessions.backends.db import SessionStore
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from findings import failure_of, show, take_turns
from shop.models import Category, Counter, Customer, Line, Order, Product


def change_rows():
    show("get_or_create", [Category.objects.get_or_create(slug=slug)[1] for slug in ("food", "toys")])
    show("update_or_create", Customer.objects.update_or_create(name="Bob", defaults={"tier": "paid"})[1])
    again = [Customer(name="Anne", email="ann@example.com"), Customer(name="Cy", email="cy@example.com")]
    Customer.objects.bulk_create(again, update_conflicts=True, unique_fields=["email"], update_fields=["name"])
    show("upsert", [(each.pk, each.tier) for each in again])
    Category.objects.bulk_create([Category(slug="food"), Category(slug="games")], ignore_conflicts=True)

    products = list(Product.objects.order_by("id"))
    for each in products:
        each.tags, each.details, each.stock = [*each.tags, "sale"], {"was": each.stock}, F("stock") + 1
    show("bulk_update", Product.objects.bulk_update(products, ["tags", "details", "stock"]))
    show("update through a join", Product.objects.filter(categories__slug="food").update(price=F("price") * 2))
    products[0].notes.create(text="Sells well")
    show("generic relation", list(Product.objects.filter(notes__text__contains="well").values()))
    with transaction.atomic():
        Line.objects.filter(order=1, place=0).update(place=1)
        Line.objects.filter(order=1, product__title="Pen").update(place=0)
    show("cascade", Customer.objects.filter(name="Bob").delete())

    session = SessionStore()
    session["basket"] = [1]
    session.save()
    cache.set("answer", 42)
    show("session and cache", [SessionStore(session.session_key)["basket"], cache.incr("answer")])


def break_rules():
    for title, action in {
        "unique": lambda: Customer.objects.create(name="A", email="ANN@example.com"),
        "partial unique": lambda: Order.objects.create(customer_id=1, placed=timezone.now()),
        "check": lambda: Product.objects.filter(id=2).update(price=-1),
        "not null": lambda: Category.objects.filter(id=1).update(slug=None),
        "too long": lambda: Customer.objects.update(country="FRA"),
        "foreign key, at the commit": lambda: Customer.objects.filter(id=1).update(referrer_id=99),
    }.items():
        cause = failure_of(transaction.atomic(action), DatabaseError).__cause__
        show(title, [cause.sqlstate, cause.diag.message_primary, cause.diag.constraint_name])
    show("validation", failure_of(Product(title="x", price=-1).validate_constraints, ValidationError).messages)
    show("validation", failure_of(Customer(email="ANN@example.com").validate_constraints, ValidationError).messages)


def increment():
    try:
        with transaction.atomic():
            counter = Counter.objects.select_for_update().get(pk=("visits", 2024))
            counter.value += 1
            counter.save()
        return counter.value - 1
    finally:
        connection.close()


def lock_rows():
    Counter.objects.create(name="visits", year=2024)
    take_turns(increment)
    show("counter", list(Counter.objects.filter(pk__in=[("visits", 2024), ("x", 1)]).values()))
    with transaction.atomic():
        queue = Order.objects.select_related("customer").select_for_update(skip_locked=True, of=["self"], no_key=True)
        show("skip locked", queue.order_by("id").first().pk)


def iterate():
    Category.objects.bulk_create(Category(slug=f"c{i}") for i in range(500))
    slugs = Category.objects.order_by("id").values_list("slug", flat=True)
    assert list(slugs.iterator(chunk_size=64)) == list(slugs)
    with transaction.atomic():
        for category in Category.objects.filter(slug__regex=r"^c\d+").iterator(chunk_size=100):
            if category.pk % 50 == 0:
                category.delete()
    show("left after iterating", slugs.all().count())
    Category.objects.filter(slug__regex=r"^c\d\d+").delete()


def run():
    change_rows()
    break_rules()
    lock_rows()
    iterate()
