"""The migration that Django's manual gives in place of citext."""

from django.contrib.postgres.operations import CreateCollation
from django.db import migrations


class Migration(migrations.Migration):
    operations = [CreateCollation("caseless", provider="icu", locale="und-u-ks-level2", deterministic=False)]
