/** The system tables of features that Varve does not have. Tools query them all the same, and find no rows. */
import { empty } from '../define-table.ts';

export const absentTables = [
  empty(['pg_amproc', 2603], 'oid oid amprocfamily amproclefttype amprocrighttype, int2 amprocnum, regproc amproc'),
  empty(
    ['pg_conversion', 2607],
    `oid oid, name conname, oid connamespace conowner, int4 conforencoding contoencoding, regproc conproc, bool
    condefault`,
  ),
  empty(
    ['pg_event_trigger', 3466],
    'oid oid, name evtname evtevent, oid evtowner evtfoid, char evtenabled, _text evttags',
  ),
  empty(
    ['pg_foreign_data_wrapper', 2328],
    'oid oid, name fdwname, oid fdwowner fdwhandler fdwvalidator, _aclitem fdwacl, _text fdwoptions',
  ),
  empty(
    ['pg_foreign_server', 1417],
    'oid oid, name srvname, oid srvowner srvfdw, text srvtype srvversion, _aclitem srvacl, _text srvoptions',
  ),
  empty(['pg_foreign_table', 3118], 'oid ftrelid ftserver, _text ftoptions'),
  empty(['pg_largeobject', 2613], 'oid loid, int4 pageno, bytea data'),
  empty(['pg_largeobject_metadata', 2995], 'oid oid lomowner, _aclitem lomacl'),
  empty(['pg_parameter_acl', 6243], 'oid oid, text parname, _aclitem paracl'),
  empty(
    ['pg_publication', 6104],
    `oid oid, name pubname, oid pubowner, bool puballtables pubinsert pubupdate pubdelete pubtruncate pubviaroot,
    char pubgencols`,
  ),
  empty(['pg_publication_namespace', 6237], 'oid oid pnpubid pnnspid'),
  empty(['pg_publication_rel', 6106], 'oid oid prpubid prrelid, text prqual, int2vector prattrs'),
  empty(
    ['pg_range', 3541],
    'oid rngtypid rngsubtype rngmultitypid rngcollation rngsubopc, regproc rngcanonical rngsubdiff',
  ),
  empty(['pg_replication_origin', 6000], 'oid roident, text roname'),
  empty(['pg_seclabel', 3596], 'oid objoid classoid, int4 objsubid, text provider label'),
  empty(['pg_shseclabel', 3592], 'oid objoid classoid, text provider label'),
  empty(
    ['pg_statistic_ext', 3381],
    `oid oid stxrelid, name stxname, oid stxnamespace stxowner, int2vector stxkeys, int2 stxstattarget, _char
    stxkind, text stxexprs`,
  ),
  empty(
    ['pg_subscription', 6100],
    `oid oid subdbid, text subskiplsn, name subname, oid subowner, bool subenabled subbinary, char substream
    subtwophasestate, bool subdisableonerr subpasswordrequired subrunasowner subfailover, text subconninfo, name
    subslotname, text subsynccommit, _text subpublications, text suborigin`,
  ),
  empty(['pg_subscription_rel', 6102], 'oid srsubid srrelid, char srsubstate, text srsublsn'),
  empty(['pg_transform', 3576], 'oid oid trftype trflang, regproc trffromsql trftosql'),
  empty(['pg_ts_config', 3602], 'oid oid, name cfgname, oid cfgnamespace cfgowner cfgparser'),
  empty(['pg_ts_config_map', 3603], 'oid mapcfg, int4 maptokentype mapseqno, oid mapdict'),
  empty(['pg_ts_dict', 3600], 'oid oid, name dictname, oid dictnamespace dictowner dicttemplate, text dictinitoption'),
  empty(
    ['pg_ts_parser', 3601],
    'oid oid, name prsname, oid prsnamespace, regproc prsstart prstoken prsend prsheadline prslextype',
  ),
  empty(['pg_ts_template', 3764], 'oid oid, name tmplname, oid tmplnamespace, regproc tmplinit tmpllexize'),
  empty(['pg_user_mapping', 1418], 'oid oid umuser umserver, _text umoptions'),
  empty(
    'pg_matviews',
    'name schemaname matviewname matviewowner tablespace, bool hasindexes ispopulated, text definition',
  ),
  empty('pg_prepared_xacts', 'xid transaction, text gid, timestamptz prepared, name owner database'),
  empty('pg_publication_tables', 'name pubname schemaname tablename, _name attnames, text rowfilter'),
  empty('pg_replication_origin_status', 'oid local_id, text external_id remote_lsn local_lsn'),
  empty(
    'pg_replication_slots',
    `name slot_name plugin, text slot_type, oid datoid, name database, bool temporary active, int4 active_pid, xid
    xmin catalog_xmin, text restart_lsn confirmed_flush_lsn wal_status, int8 safe_wal_size, bool two_phase, text
    two_phase_at, timestamptz inactive_since, bool conflicting, text invalidation_reason, bool failover synced`,
  ),
  empty('pg_rules', 'name schemaname tablename rulename, text definition'),
  empty(
    'pg_seclabels',
    'oid objoid classoid, int4 objsubid, text objtype, oid objnamespace, text objname provider label',
  ),
  empty('pg_user_mappings', 'oid umid srvid, name srvname, oid umuser, name usename, _text umoptions'),
];
