"""Django, with psycopg 3. A process can load only one version of the model, so it starts another for the first."""

import io
import os
import subprocess
import sys
from pathlib import Path

import django
from django.core.management import call_command
from django.db import connection

from findings import show

scratch = Path(os.environ["SCRATCH"])


def manage(*args, **options):
    out = io.StringIO()
    call_command(*args, stdout=out, **options)
    return out.getvalue()


def start(model):
    os.environ.update(MODEL=model, DJANGO_SETTINGS_MODULE="settings")
    sys.path.append(str(scratch))
    django.setup()


def migrate(name):
    sys.stdin = io.StringIO("y\n")  # Was bio renamed to biography?
    manage("makemigrations", "shop", name=name)
    show(f"migrate to {name}", manage("migrate"))
    assert "No changes detected" in manage("makemigrations", check=True)
    assert "No planned migration" in manage("migrate", plan=True)


def introspect():
    show("inspectdb", manage("inspectdb", include_views=True, include_partitions=True))
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            constraints = connection.introspection.get_constraints(cursor, table)
            # In Varve, the name of a NOT NULL follows a renamed table or column.
            not_null = [constraints.pop(name)["columns"] for name in list(constraints) if name.endswith("_not_null")]
            show(f"constraints of {table}", [constraints, sorted(not_null)])
            show(f"sequences of {table}", connection.introspection.get_sequences(cursor, table))
            show(f"columns of {table}", connection.introspection.get_table_description(cursor, table))


def dump_and_load():
    from shop.models import Customer

    fixture = scratch / "all.json"
    dump = lambda: manage("dumpdata", "shop", "auth.user", "auth.group", natural_foreign=True)
    fixture.write_text(dump())
    manage("flush", interactive=False)
    assert not Customer.objects.exists()
    show("loaddata", manage("loaddata", fixture))
    assert dump() == fixture.read_text()
    show("the next id", Customer.objects.create(name="New", email="new@example.com").pk)


def run_tests():
    """With --parallel, the runner copies its database for each worker."""
    command = [sys.executable, "-m", "django", "test", "shop", "--noinput", "--parallel", "2"]
    path = os.pathsep.join([os.environ["PYTHONPATH"], str(scratch)])
    run = subprocess.run(command, env={**os.environ, "PYTHONPATH": path}, capture_output=True, text=True)
    assert run.returncode == 0 and "Ran 5 tests" in run.stderr, run.stderr


def ignore_case():
    from django.db.models.functions import Collate
    from shop.models import Customer

    customers = Customer.objects.order_by(Collate("name", "en-x-icu"), "id")
    Customer.objects.filter(id=customers[0].id).update(handle="Émile")
    assert customers.get(handle="éMILE").handle == "Émile"
    show("in English order", list(customers.values_list("name", "handle")))


def first():
    (scratch / "shop_migrations").mkdir()
    (scratch / "shop_migrations" / "__init__.py").touch()
    (scratch / "shop_migrations" / "0000_collation.py").write_text("from shop.collation import Migration\n")
    start("first")
    migrate("first")
    import rows

    rows.create()


def second():
    subprocess.run([sys.executable, __file__, "first"], check=True)
    start("second")
    migrate("second")
    show("migrate back", manage("migrate", "shop", "0001"))
    show("and forth", manage("migrate"))
    manage("createcachetable")
    introspect()
    import queries
    import writes

    queries.run()
    writes.run()
    ignore_case()
    dump_and_load()
    run_tests()
    show("migrate to nothing", manage("migrate", "shop", "zero"))
    show("tables left", connection.introspection.table_names())


first() if sys.argv[1:] == ["first"] else second()
