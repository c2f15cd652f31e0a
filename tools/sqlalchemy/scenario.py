"""SQLAlchemy and Alembic, with psycopg2, which writes parameters into the text, and psycopg 3, which binds them."""

import io
import os
import shutil
from contextlib import redirect_stdout
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config

import queries
import writes
from findings import show
from model import define

PARTS_OF_A_TABLE = """columns pk_constraint foreign_keys indexes unique_constraints check_constraints
    table_comment table_options""".split()


def alembic_in(folder, engine):
    with redirect_stdout(io.StringIO()):
        command.init(Config(folder / "alembic.ini"), str(folder / "migrations"))
    shutil.copy("env.py", folder / "migrations")
    return Config(folder / "alembic.ini", attributes={"engine": engine})


def migrate(config, model, name):
    config.attributes["metadata"] = model.metadata
    with redirect_stdout(io.StringIO()):
        script = Path(command.revision(config, autogenerate=True, rev_id=name).path)
    text = script.read_text()
    show(f"migration {name}", text[text.index("def upgrade") :])
    # Alembic leaves this import to the user.
    script.write_text(text + "\nfrom sqlalchemy import Integer, Text\n")
    command.upgrade(config, "head")
    command.check(config)


def reflect(engine):
    with engine.begin() as connection:
        connection.exec_driver_sql("CREATE VIEW paying AS SELECT id, name FROM customer WHERE tier = 'paid'")
        connection.exec_driver_sql("CREATE TEMPORARY TABLE basket (product bigint PRIMARY KEY) ON COMMIT DROP")
        inspector = sa.inspect(connection)
        for what in "schema view temp_table temp_view materialized_view foreign_table".split():
            show(what, sorted(getattr(inspector, f"get_{what}_names")()))
        show("enums and domains", [inspector.get_enums("*"), inspector.get_domains()])
        show("view", inspector.get_view_definition("paying"))
        show("has", [inspector.has_table("basket"), inspector.has_index("order", "x"), inspector.has_type("tier")])
        for schema in None, "stock":
            show("sequences", sorted(inspector.get_sequence_names(schema)))
            for what in PARTS_OF_A_TABLE:
                found = getattr(inspector, f"get_multi_{what}")(schema, kind=sa.engine.ObjectKind.ANY)
                show(what, sorted(found.items()))
        connection.exec_driver_sql("DROP VIEW paying")
        reflected = sa.MetaData()
        reflected.reflect(connection)
        for _, table in sorted(reflected.tables.items()):
            show("reflected", str(sa.schema.CreateTable(table).compile(engine)))


def play(driver):
    engine = sa.create_engine(sa.make_url(os.environ["DATABASE_URL"]).set(drivername=f"postgresql+{driver}"))
    folder = Path(os.environ["SCRATCH"], driver)
    folder.mkdir()
    config = alembic_in(folder, engine)
    first, second = define(changed=False), define(changed=True)
    with engine.begin() as connection:
        connection.execute(sa.schema.CreateSchema("stock", if_not_exists=True))
        first.Category.id.default.create(connection)

    migrate(config, first, "first")
    writes.create_rows(engine, first)
    migrate(config, second, "second")
    reflect(engine)
    queries.run(engine, second)
    writes.run(engine, second)
    command.downgrade(config, "base")

    # Without Alembic. This also drops the types and the sequence, which a downgrade leaves.
    second.metadata.create_all(engine)
    second.metadata.drop_all(engine)
    show("left", [sa.inspect(engine).get_table_names(), sa.inspect(engine).get_enums()])
    engine.dispose()


play("psycopg2")
play("psycopg")
