"""The model in both its versions. $MODEL says which."""

import os
from decimal import Decimal

from django.conf import settings
from django.contrib.contenttypes.fields import GenericForeignKey, GenericRelation
from django.contrib.contenttypes.models import ContentType
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.functions import RandomUUID
from django.contrib.postgres.indexes import BrinIndex, GinIndex, HashIndex, OpClass
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower, Now

changed = os.environ["MODEL"] == "second"


class Customer(models.Model):
    class Tier(models.TextChoices):
        FREE = "free"
        PAID = "paid"

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.SET_NULL, null=True)
    name = models.CharField(max_length=80 if changed else 40, db_index=True)
    email = models.EmailField(unique=True)
    tier = models.CharField(max_length=8, choices=Tier, db_default=Tier.FREE)
    address = models.GenericIPAddressField(null=True)
    profile = models.JSONField(default=dict)
    joined = models.DateTimeField(db_default=Now())
    token = models.UUIDField(db_default=RandomUUID())
    referrer = models.ForeignKey("self", models.SET_NULL, null=True, related_name="referred")
    if changed:
        biography = models.TextField(default="")
        country = models.CharField(max_length=2, default="FR", db_comment="ISO 3166")
        handle = models.CharField(max_length=20, null=True, unique=True, db_collation="caseless")
        active = models.BooleanField(db_default=True)
    else:
        bio = models.TextField(default="")
        country = models.CharField(max_length=2, null=True)
        fax = models.CharField(max_length=20, null=True, unique=True)

    class Meta:
        db_table_comment = "People who buy"
        indexes = [GinIndex(fields=["profile"], name="by_profile")]
        constraints = [models.UniqueConstraint(Lower("email"), name="email_in_any_case")]


class Category(models.Model):
    id = (models.BigAutoField if changed else models.AutoField)(primary_key=True)
    slug = models.SlugField(unique=True, db_collation="C" if changed else None)

    class Meta:
        db_table = "shop_section" if changed else "shop_category"


class Note(models.Model):
    content_type = models.ForeignKey(ContentType, models.CASCADE)
    object_id = models.PositiveBigIntegerField()
    about = GenericForeignKey()
    text = models.TextField()


class Product(models.Model):
    title = (models.TextField if changed else models.CharField)(max_length=60, db_index=True)
    price = models.DecimalField(max_digits=10 if changed else 8, decimal_places=2, db_default=Decimal("1.00"))
    stock = (models.PositiveIntegerField if changed else models.SmallIntegerField)(default=0)
    code = models.IntegerField(null=True) if changed else models.CharField(max_length=10, null=True)
    tags = ArrayField(models.CharField(max_length=20), default=list)
    details = models.JSONField(null=True)
    weight = models.FloatField(null=True)
    picture = models.BinaryField(null=True)
    categories = models.ManyToManyField(Category, related_name="products")
    notes = GenericRelation(Note)

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(price__gte=0 if changed else 1), name="sane_price")]
        indexes = [
            models.Index(fields=["-price", "id"], name="dearest_first" if changed else "by_price"),
            models.Index(fields=["code"], condition=Q(code__isnull=False), name="coded"),
            models.Index(fields=["weight"], include=["id"], name="by_weight"),
            models.Index(OpClass(Lower("title"), "text_pattern_ops"), name="by_prefix"),
            HashIndex(fields=["stock"], fillfactor=80, name="by_stock"),
            BrinIndex(fields=["id"], name="by_age"),
            GinIndex(fields=["tags"], fastupdate=False, gin_pending_list_limit=128, name="by_tag"),
            GinIndex(fields=["details"], opclasses=["jsonb_path_ops"], name="by_detail"),
        ]


class Book(Product):
    pages = models.PositiveSmallIntegerField()


class Order(models.Model):
    class State(models.IntegerChoices):
        OPEN = 1
        SENT = 2

    customer = models.ForeignKey(Customer, models.CASCADE, related_name="orders")
    products = models.ManyToManyField(Product, through="Line")
    state = models.IntegerField(choices=State, default=State.OPEN)
    placed = models.DateTimeField()
    due = models.DateField(null=True)
    slot = models.TimeField(null=True)
    delay = models.DurationField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["customer"], condition=Q(state=1), name="one_open_order"),
            models.CheckConstraint(condition=Q(state__in=[1, 2]), name="known_state"),
        ]
        unique_together = [] if changed else [("customer", "placed")]


class Line(models.Model):
    order = models.ForeignKey(Order, models.CASCADE, related_name="lines")
    product = models.ForeignKey(Product, models.PROTECT)
    quantity = models.PositiveIntegerField()
    place = models.IntegerField(null=True)
    if changed:
        doubled = models.GeneratedField(
            expression=F("quantity") * 2, output_field=models.IntegerField(), db_persist=True
        )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["order", "place"], deferrable=models.Deferrable.DEFERRED, name="one_a_place"
            ),
            models.UniqueConstraint(fields=["order", "product"], nulls_distinct=False, name="one_a_product"),
        ]


if changed:

    class Counter(models.Model):
        pk = models.CompositePrimaryKey("name", "year")
        name = models.CharField()
        year = models.IntegerField()
        value = models.BigIntegerField(default=0)
