"""Writes, broken rules and locks."""

from datetime import date, datetime, time

import sqlalchemy as sa
from sqlalchemy import orm, select
from sqlalchemy.dialects import postgresql as pg

from findings import failure_of, show, take_turns
from model import Tier


def create_rows(engine, model):
    """They are made under the first model, and the migration must keep them."""
    C, P, O = model.Customer, model.Product, model.Order
    profile = {"age": 31, "likes": ["tea", "chess"], "home": {"city": "Lyon"}}
    food, paper = model.Category(slug="food"), model.Category(slug="paper")
    ann = C(name="Ann", email="ann@example.com", tier=Tier.paid, address="192.0.2.1", profile=profile)
    bob = C(name="Bob", email="Bob@example.org", address="2001:db8::1", referrer_id=1)
    zoe = C(name="Zoé", email="zoe@example.com", profile={"age": 19}, referrer_id=2)
    tea = P(
        title="Tea", price=4.5, stock=7, tags=["hot", "leaf"], sold_to=list(Tier), details={"grams": 100}, weight=0.1
    )
    pen = P(title="Pen", tags=["ink", 'a "b", c'], picture=b"\x00\xff'\\")
    tea.categories, pen.categories = [food, paper], [paper]
    with orm.Session(engine) as session, session.begin():
        session.add_all([ann, bob, zoe, tea, pen])
        for day, (customer, product, state) in enumerate(
            [(ann, tea, "sent"), (ann, pen, "open"), (bob, tea, "open")], 1
        ):
            when = dict(placed=datetime(2024, 3, day, 23, 30, 1, 123456), due=date(2024, 4, day), slot=time(9, day))
            session.add(O(customer=customer, product=product, quantity=day * 2, state=state, **when))


def change_rows(session, model):
    C, P, O = model.Customer, model.Product, model.Order
    many = [{"name": f"n{i}", "email": f"{i}@example.com"} for i in range(5)]
    show("insert many", session.execute(sa.insert(C).returning(C.id, C.tier, sort_by_parameter_order=True), many).all())
    session.execute(sa.update(C), [{"id": 4, "name": "Di"}, {"id": 5, "name": "Ed"}])
    upsert = pg.insert(C).values(name="Anne", email="ANN@example.com")
    upsert = upsert.on_conflict_do_update(index_elements=[sa.func.lower(C.email)], set_={"name": upsert.excluded.name})
    show("upsert", session.execute(upsert.returning(C.id, C.name)).all())
    second = pg.insert(O).values(customer_id=1, product_id=100, quantity=1, state="open", placed=datetime(2025, 1, 1))
    ignored = second.on_conflict_do_nothing(index_elements=[O.customer_id], index_where=sa.text("state = 'open'"))
    show("do nothing", session.execute(ignored.returning(O.id)).all())
    sold = (
        sa.update(P)
        .where(P.id == O.product_id, O.state == "sent")
        .values({P.stock: P.stock - O.quantity, P.tags[1]: "warm"})
    )
    show(
        "update from",
        session.execute(sold.returning(P.stock, P.tags), execution_options={"synchronize_session": False}).all(),
    )
    profile = sa.update(C.__table__).where(C.id == 1).values({C.profile["age"]: 32})
    show("update inside jsonb", session.execute(profile.returning(C.profile)).all())
    gone = sa.delete(O).where(O.customer_id == C.id, C.name == "Bob").returning(O.quantity).cte()
    show("delete using", session.scalar(select(sa.func.sum(gone.c.quantity))))
    pen = session.get(P, 105)
    pen.price, pen.categories = 2, []
    session.flush()
    show("version and computed", [pen.version, pen.gross])


def break_rules(session, model):
    C, P, O = model.Customer, model.Product, model.Order
    for title, statement in {
        "unique": sa.insert(C).values(name="A", email="ANN@example.com"),
        "partial unique": sa.update(O).values(state="open"),
        "check": sa.update(P).values(price=-1),
        "foreign key": sa.delete(P),
        "enum": sa.update(C).values(tier="gold"),
    }.items():
        with session.begin_nested() as savepoint:
            cause = failure_of(lambda: session.execute(statement), sa.exc.DBAPIError).orig.diag
            savepoint.rollback()
        show(title, [cause.sqlstate, cause.message_primary, cause.constraint_name])


def run(engine, model):
    counter = model.metadata.tables["counter"]
    with orm.Session(engine) as session, session.begin():
        change_rows(session, model)
        break_rules(session, model)
        session.execute(counter.insert().values(name="visits", value=0))

    def increment():
        with engine.begin() as connection:
            value = connection.scalar(select(counter.c.value).where(counter.c.name == "visits").with_for_update())
            connection.execute(counter.update().where(counter.c.name == "visits").values(value=value + 1))
        return value

    take_turns(increment)
    with engine.connect().execution_options(isolation_level="SERIALIZABLE", postgresql_readonly=True) as connection:
        show("counter", [connection.get_isolation_level(), connection.execute(select(counter)).all()])
        show(
            "read only", failure_of(lambda: connection.execute(counter.delete()), sa.exc.DBAPIError).orig.diag.sqlstate
        )
