/** Installs Python and its tools beside the other runtimes. After changing a version, remove `test/system/runtimes/python`. */
import { fromCondaForge } from '../test/system/runtimes/conda-forge.ts';

const tools = ['django=6.0.3', 'sqlalchemy=2.1.4', 'alembic=1.18.4', 'psycopg=3.3.3', 'psycopg2=2.9.11'];

fromCondaForge('python', 'alembic', 'python=3.12', ...tools);
