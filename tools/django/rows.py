"""The rows that are made under the first model, which the migration must keep."""

from datetime import UTC, date, datetime, time, timedelta

from django.contrib.auth.models import Group, Permission, User

from shop.models import Book, Category, Customer, Line, Order, Product


def create():
    user = User.objects.create_user("ann", password="secret")
    group = Group.objects.create(name="staff")
    group.permissions.set(Permission.objects.filter(codename__endswith="_order"))
    user.groups.add(group)

    profile = {"age": 31, "likes": ["tea", "chess"], "home": {"city": "Lyon"}, "pet": None}
    ann = Customer.objects.create(
        user=user,
        name="Ann",
        email="ann@example.com",
        tier="paid",
        address="192.0.2.1",
        profile=profile,
        bio="It's 100%",
    )
    bob, _ = Customer.objects.bulk_create(
        [
            Customer(name="Bob", email="Bob@example.org", address="2001:db8::1", referrer=ann, country="GB"),
            Customer(name="Zoé", email="zoe@example.com", profile={"age": 19}, referrer=ann),
        ]
    )

    food, paper = Category.objects.bulk_create([Category(slug="food"), Category(slug="paper")])
    tea = Product.objects.create(
        title="Green tea", price="4.50", stock=7, code="12", tags=["hot", "leaf"], details={"grams": 100}, weight=0.1
    )
    pen = Product.objects.create(title="Pen", tags=["ink"], picture=b"\x00\xff'\\", weight=0.02)
    book = Book.objects.create(title="All about tea", price=30, stock=2, pages=200, tags=["leaf", 'a "b", c'])
    food.products.add(tea, book)
    paper.products.add(pen, book)

    for customer, state, day, lines in [
        (ann, 2, 1, [(tea, 3), (pen, 1)]),
        (ann, 1, 31, [(book, 1)]),
        (bob, 1, 15, [(tea, 5), (book, 2)]),
    ]:
        order = Order.objects.create(
            customer=customer,
            state=state,
            placed=datetime(2024, 3, day, 23, 30, 1, 500_000, tzinfo=UTC),
            due=date(2024, 4, day % 30),
            slot=time(9, day),
            delay=timedelta(days=day, minutes=5),
        )
        Line.objects.bulk_create(Line(order=order, product=p, quantity=n, place=i) for i, (p, n) in enumerate(lines))
