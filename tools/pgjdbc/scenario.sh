#!/bin/sh
# Needs a JDK of release 17 or later, and the driver where Debian's libpostgresql-jdbc-java puts it.
set -e
driver=/usr/share/java/postgresql.jar
[ -f $driver ] || { echo "$driver is missing: install libpostgresql-jdbc-java" >&2; exit 1; }
javac -J-XX:TieredStopAtLevel=1 -encoding UTF-8 -cp $driver -d "$SCRATCH" ./*.java
exec java -XX:TieredStopAtLevel=1 -Dfile.encoding=UTF-8 -Dstdout.encoding=UTF-8 -cp "$driver:$SCRATCH" Scenario
