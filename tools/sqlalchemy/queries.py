"""Expressions, relations and cursors."""

import sqlalchemy as sa
from sqlalchemy import func, orm, select
from sqlalchemy.dialects import postgresql as pg

from findings import show
from model import Tier


def statements(model):
    C, P, O = model.Customer, model.Product, model.Order
    customers = lambda *columns: select(C.name, *columns).order_by(C.id)
    products = lambda *columns: select(P.title, *columns).order_by(P.id)

    tree = select(C.id, sa.literal(0).label("depth")).where(C.referrer_id.is_(None)).cte(recursive=True)
    tree = tree.union_all(select(C.id, tree.c.depth + 1).join(tree, C.referrer_id == tree.c.id))
    latest = select(O.placed).where(O.customer_id == C.id).order_by(O.placed.desc()).limit(1).lateral()
    tags = func.unnest(P.tags).table_valued("tag", with_ordinality="n").render_derived()
    pairs = func.jsonb_each_text(C.profile).table_valued("key", "value")
    rates = sa.values(sa.column("tier", sa.Text), sa.column("rate", sa.Integer), name="rates").data([("paid", 5)])

    return {
        "customers": customers(C.tier, C.address, C.profile, C.country, C.active),
        "products": select(P.__table__).order_by(P.id),
        "orders": select(O.__table__).order_by(O.id),
        "text": customers(
            C.name.ilike("a%"), C.email.regexp_replace("@.*", ""), C.name + "!", C.email.icontains("B", autoescape=True)
        ),
        "enums": customers(C.tier > Tier.free, C.tier.in_([Tier.paid]), sa.cast(C.tier, sa.Text)),
        "inet": customers(func.host(C.address), C.address.op("<<")(sa.cast("192.0.2.0/24", pg.CIDR))),
        "jsonb": customers(C.profile["age"].as_integer(), C.profile["home"]["city"].astext, C.profile[("likes", 0)]),
        "jsonb tests": customers(
            C.profile.contains({"age": 19}), C.profile.has_key("home"), C.profile.has_any(pg.array(["age"]))
        ),
        "jsonpath": customers(
            C.profile.path_exists("$.likes[*] ? (@ like_regex \"^[a-m]\")"),
            C.profile.path_match("$.age > 20"),
            func.jsonb_path_query_array(C.profile, sa.cast("$.home.*", pg.JSONPATH)),
        ),
        "jsonb edits": customers(C.profile.concat({"new": None}), C.profile.delete_path(["home", "city"])),
        "json": products(P.details["grams"].as_float()),
        "arrays": products(P.tags[1], P.tags[1:1], P.tags.contains(["leaf"]), P.tags.overlap(["ink"]), P.tags + ["x"]),
        "any": products().where(sa.literal("leaf") == sa.any_(P.tags), P.sold_to.contains([Tier.paid])),
        "numbers": products(P.stock / 2, P.stock // 2, P.stock % 4, P.price * 2, P.stock.bitwise_xor(1), -P.weight),
        "times": select(sa.extract("dow", O.placed), func.date_trunc("month", O.placed), O.placed + O.delay).order_by(
            O.id
        ),
        "tuples": customers().where(sa.tuple_(C.id, C.name).in_([(1, "Ann"), (2, "x")]), C.id.not_in([])),
        "exists": customers(C.orders.any(O.product.has(P.title == "Pen")), C.referrer_id.is_distinct_from(1)),
        "aggregates": select(
            func.array_agg(pg.aggregate_order_by(O.quantity, O.id.desc())),
            func.count().filter(O.state == "open"),
            func.percentile_cont(0.5).within_group(O.quantity),
            func.aggregate_strings(O.state, ",").aggregate_order_by(O.id),
        ),
        "rollup": select(O.state, func.sum(O.quantity)).group_by(func.rollup(O.state)).order_by(O.state),
        "window": select(func.sum(O.quantity).over(order_by=O.id, rows=(-1, 0))).order_by(O.id),
        "distinct on": select(O.customer_id, O.id)
        .ext(pg.distinct_on(O.customer_id))
        .order_by(O.customer_id, O.id.desc()),
        "recursive": select(tree).order_by(tree.c.id),
        "lateral": customers(latest.c.placed).outerjoin(latest, sa.true()),
        "ordinality": products(tags.c.tag).join(tags, sa.true()).order_by(tags.c.n),
        "pairs": customers(pairs.c.key, pairs.c.value).join(pairs, sa.true()).order_by(pairs.c.key),
        "values": customers(rates.c.rate).join(rates, rates.c.tier == sa.cast(C.tier, sa.Text)),
        "ties": select(O.customer_id).order_by(O.customer_id).fetch(1, with_ties=True),
        "except": sa.except_(select(C.id), select(O.customer_id)),
    }


def run(engine, model):
    C, P, O = model.Customer, model.Product, model.Order
    with orm.Session(engine) as session:
        for title, statement in statements(model).items():
            show(title, [tuple(row) for row in session.execute(statement)])

    for load in orm.joinedload, orm.selectinload, orm.subqueryload, orm.lazyload:
        with orm.Session(engine) as session:
            query = (
                select(C)
                .options(load(C.orders).joinedload(O.product).selectinload(P.categories))
                .order_by(C.id)
                .limit(2)
            )
            found = session.scalars(query).unique()
            show(load.__name__, [(c.name, [[k.slug for k in o.product.categories] for o in c.orders]) for c in found])

    with orm.Session(engine) as session:
        session.execute(sa.insert(model.Category), [{"slug": f"c{i}"} for i in range(500)])
        query = select(model.Category).order_by(model.Category.id).execution_options(yield_per=200)
        show("yield_per", [(len(part), part[-1].slug) for part in session.scalars(query).partitions()])
