"""The model in both its versions."""

import enum
from types import SimpleNamespace

import sqlalchemy as sa
from sqlalchemy import orm
from sqlalchemy.dialects import postgresql as pg


class Tier(enum.Enum):
    free = 1
    paid = 2


def define(changed):
    class Base(orm.DeclarativeBase):
        metadata = sa.MetaData(
            naming_convention={"fk": "%(table_name)s_%(column_0_name)s_fk", "ix": "by_%(column_0_label)s"}
        )

    class Customer(Base):
        __tablename__ = "customer"
        id = sa.Column(sa.Integer, primary_key=True)
        name = sa.Column(sa.String(80 if changed else 40), nullable=False, index=True)
        email = sa.Column(sa.Text, nullable=False, unique=True)
        tier = sa.Column(sa.Enum(Tier), nullable=False, server_default="free")
        address = sa.Column(pg.INET, comment="Last seen at" if changed else None)
        profile = sa.Column(pg.JSONB, nullable=False, server_default=sa.text("'{}'::jsonb"))
        token = sa.Column(sa.Uuid, server_default=sa.func.gen_random_uuid())
        joined = sa.Column(sa.DateTime(timezone=True), server_default=sa.func.now())
        country = sa.Column(sa.CHAR(2), nullable=not changed, server_default="FR" if changed else "GB")
        referrer_id = sa.Column(sa.ForeignKey("customer.id", ondelete="SET NULL" if changed else None))
        if changed:
            active = sa.Column(sa.Boolean, nullable=False, server_default=sa.true())
        else:
            fax = sa.Column(sa.String(20), index=True)
        orders = orm.relationship("Order", back_populates="customer", order_by="Order.id", passive_deletes="all")
        __table_args__ = (
            sa.Index("email_in_any_case", sa.func.lower(email), unique=True),
            sa.Index("by_profile", profile, postgresql_using="gin", postgresql_ops={"profile": "jsonb_path_ops"}),
            {"comment": "People who buy"},
        )

    shelving = sa.Table(
        "shelving",
        Base.metadata,
        sa.Column("product_id", sa.ForeignKey("product.id", ondelete="CASCADE"), primary_key=True),
        sa.Column(
            "category_id", sa.ForeignKey("stock.category.id", deferrable=True, initially="DEFERRED"), primary_key=True
        ),
    )

    class Category(Base):
        __tablename__ = "category"
        __table_args__ = {"schema": "stock"}
        id = sa.Column(sa.SmallInteger, sa.Sequence("category_number", start=10, schema="stock"), primary_key=True)
        slug = sa.Column(sa.String(20, collation="C"), nullable=False, unique=True)

    class Product(Base):
        __tablename__ = "product"
        id = sa.Column(sa.BigInteger, sa.Identity(always=True, start=100, increment=5), primary_key=True)
        title = sa.Column(sa.Text if changed else sa.String(60), nullable=False)
        price = sa.Column(sa.Numeric(8, 2), nullable=False, server_default="1.00")
        stock = sa.Column(sa.Integer if changed else sa.SmallInteger, nullable=False, server_default=sa.text("0"))
        tags = sa.Column(pg.ARRAY(sa.String(20)), nullable=False, server_default="{}")
        sold_to = sa.Column(pg.ARRAY(sa.Enum(Tier)))
        details = sa.Column(sa.JSON)
        weight = sa.Column(sa.Float)
        picture = sa.Column(sa.LargeBinary)
        version = sa.Column(sa.Integer, nullable=False)
        if changed:
            gross = sa.Column(sa.Numeric, sa.Computed("price * 1.2", persisted=True))
        categories = orm.relationship(Category, secondary=shelving, backref="products", order_by=Category.slug)
        __mapper_args__ = {"version_id_col": version}
        __table_args__ = (
            sa.CheckConstraint("price >= 0 AND stock BETWEEN 0 AND 9999", name="sane"),
            sa.Index("dearest_first", price.desc().nulls_last(), *([id] if changed else [])),
            sa.Index("by_weight", weight, postgresql_include=["id"]),
            sa.Index(
                "by_prefix", title, postgresql_ops={"title": "text_pattern_ops"}, postgresql_with={"fillfactor": 80}
            ),
            sa.Index("by_tag", tags, postgresql_using="gin", postgresql_with={"fastupdate": "off"}),
            sa.Index("by_version", version, postgresql_using="hash"),
        )

    class Order(Base):
        __tablename__ = "order"
        id = sa.Column(sa.Integer, primary_key=True)
        customer_id = sa.Column(sa.ForeignKey(Customer.id, ondelete="CASCADE"), nullable=False)
        product_id = sa.Column(sa.ForeignKey(Product.id), nullable=False)
        quantity = sa.Column(sa.Integer, nullable=False)
        state = sa.Column(sa.String(4))
        placed = sa.Column(pg.TIMESTAMP(precision=3), nullable=False)
        due = sa.Column(sa.Date)
        slot = sa.Column(sa.Time)
        delay = sa.Column(sa.Interval, server_default=sa.text("'1 day'::interval"))
        customer = orm.relationship(Customer, back_populates="orders")
        product = orm.relationship(Product)
        __table_args__ = (
            sa.CheckConstraint("state IN ('open', 'sent')", name="known_state"),
            sa.Index("one_open_order", customer_id, unique=True, postgresql_where=state == "open"),
            *(
                [sa.UniqueConstraint(customer_id, placed, name="one_at_a_time", postgresql_nulls_not_distinct=True)]
                * changed
            ),
        )

    if changed:
        sa.Table(
            "counter",
            Base.metadata,
            sa.Column("name", sa.Text, primary_key=True),
            sa.Column("value", pg.DOMAIN("tally", sa.Integer()), nullable=False),
        )

    return SimpleNamespace(metadata=Base.metadata, Customer=Customer, Category=Category, Product=Product, Order=Order)
