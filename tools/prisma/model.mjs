/** A blog, in its first version or its second. */
export const header = `generator client {
  provider        = "prisma-client-js"
  engineType      = "client"
  output          = "client"
  previewFeatures = ["relationJoins", "views"]
}

datasource db {
  provider = "postgresql"
  url      = env("DATABASE_URL")
}
`;

export function schemaOf(version) {
  const changed = (before, after) => (version === 1 ? before : after);
  return `${header}
enum Role {
  READER
  WRITER
  ${changed('GUEST', 'ADMIN')}
}

model Author {
  id      Int      @id @default(autoincrement())
  email   String   @unique @db.VarChar(${changed(120, 200)})
  role    Role     @default(READER)
  profile Json     @default("{\\"theme\\": \\"dark\\"}")
  karma   ${changed('Int @db.SmallInt', 'Int')} @default(0)
  joined  DateTime @default(now()) @db.Timestamptz(3)
  avatar  Bytes?
  ${changed('', 'active Boolean @default(true)')}
  posts   Post[]

  @@index([joined], type: Brin)
  @@index([profile${changed('', '(ops: JsonbPathOps)')}], type: Gin)
}

model Post {
  id       String   @id @default(dbgenerated("gen_random_uuid()")) @db.Uuid
  title    String
  keywords String[] @default([])
  readers  Role[]   @default([READER])
  price    Decimal${changed('', '?')} @default(1.5) @db.Decimal(8, 2)
  views    BigInt   @default(-1)
  edited   DateTime @updatedAt
  ${changed('draft Boolean?', '')}
  author   Author   @relation(fields: [authorId], references: [id], onDelete: ${changed('Restrict', 'Cascade')})
  authorId Int
  tags     Tag[]

  @@unique([authorId, title])
  @@index([price(sort: Desc), title], map: "${changed('by_price', 'dearest')}")
  @@index([title], type: Hash)
  @@index([keywords], type: Gin)
}

model Tag {
  id    Int    @id @default(autoincrement())
  name  String @unique
  posts Post[]
}
`;
}
