PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "sangreal_format" (
  "version" int not null,
  primary key ("version")
);
INSERT INTO sangreal_format VALUES(1);
CREATE TABLE IF NOT EXISTS "sangreal_migration" (
  "name" varchar(255) not null,
  "applied_at" datetime not null,
  primary key ("name")
);
INSERT INTO sangreal_migration VALUES('0001_initial','2026-12-19T22:55:20.982Z');
INSERT INTO sangreal_migration VALUES('0002_blurb','2026-12-19T22:56:26.399Z');
CREATE TABLE IF NOT EXISTS "author" (
  "id" integer primary key autoincrement not null,
  "version" bigint not null default 0,
  "name" varchar(60) not null,
  "born" date
);
INSERT INTO author VALUES(1,0,'Jane Austen','1775-12-16');
INSERT INTO author VALUES(2,0,'Émile Zola',NULL);
CREATE TABLE IF NOT EXISTS "role" (
  "id" integer primary key autoincrement not null,
  "version" bigint not null default 0,
  "name" varchar(100) not null,
  "permissions" json_text not null,
  constraint "ck__role__permissions" check (json_type("permissions") = 'array')
);
INSERT INTO role VALUES(1,0,'admin','["*"]');
CREATE TABLE IF NOT EXISTS "shelf" (
  "id" integer primary key autoincrement not null,
  "version" bigint not null default 0,
  "code" varchar(255) not null,
  "checked" datetime
);
INSERT INTO shelf VALUES(1,0,'Window-1','2026-03-29T01:30:00.250Z');
CREATE TABLE IF NOT EXISTS "user" (
  "id" integer primary key autoincrement not null,
  "version" bigint not null default 0,
  "username" varchar(100) not null,
  "password_hash" varchar(255),
  "permissions" json_text not null,
  "locked" boolean not null default false,
  "disabled" boolean not null default false,
  "password_salt" varchar(255),
  "open_id_issuer" varchar(255),
  "open_id_subject" varchar(255),
  constraint "ck__user__permissions" check (json_type("permissions") = 'array')
);
INSERT INTO user VALUES(1,0,'owner','$argon2id$v=19$m=19456,t=2,p=1$S9sFTlcq/dBgkaT+jnGhcg$V/qSRDmSvci9qoNld/f8C+kPOppJ3DVLURUJ3jNSPX0','[]',0,0,NULL,NULL,NULL);
INSERT INTO user VALUES(2,0,'reader','$argon2id$v=19$m=19456,t=2,p=1$SefPde+4AzlP3oBeIBtbtg$sb6XI/DCRG04iw9EFvYHh+p5Ktffw1cSTq99+OiFrVc','["book,audioBook,author,review:index,show"]',0,0,NULL,NULL,NULL);
CREATE TABLE IF NOT EXISTS "review" (
  "id" integer primary key autoincrement not null,
  "version" bigint not null default 0,
  "summary" varchar(255) not null,
  "stars" int not null,
  "book_id" bigint not null,
  constraint "fk__review__book_id" foreign key ("book_id") references "book" ("id") on delete cascade
);
INSERT INTO review VALUES(1,0,'Quiet & <sharp>',5,1);
INSERT INTO review VALUES(2,0,'=Slow to start',3,1);
CREATE TABLE IF NOT EXISTS "user_roles" (
  "user_id" bigint not null,
  "role_id" bigint not null,
  primary key ("user_id", "role_id"),
  constraint "fk__user_roles__user_id" foreign key ("user_id") references "user" ("id") on delete cascade,
  constraint "fk__user_roles__role_id" foreign key ("role_id") references "role" ("id") on delete cascade
);
INSERT INTO user_roles VALUES(1,1);
CREATE TABLE IF NOT EXISTS "book" (
  "id" integer primary key autoincrement not null,
  "version" bigint not null default 0,
  "class" varchar(255) not null,
  "minutes" int,
  "title" varchar(255) not null,
  "price" decimal_text(37, 2) not null,
  "binding" varchar(255) not null,
  "in_print" boolean not null default true,
  "cover" blob,
  "author_id" bigint not null,
  "blurb" text,
  constraint "ck__book__binding" check ("binding" in ('paperback', 'hardback', 'download')),
  constraint "fk__book__author_id" foreign key ("author_id") references "author" ("id")
);
INSERT INTO book VALUES(1,0,'Book',NULL,'Persuasion','8.50','paperback',1,X'89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000d4944415478da6364f8cf500f00038601805a347d6b0000000049454e44ae426082',1,replace('A second chance,\neight years "late".','\n',char(10)));
INSERT INTO book VALUES(2,1,'Book',NULL,'Germinal','120.00','hardback',0,NULL,2,NULL);
INSERT INTO book VALUES(3,0,'AudioBook',865,'Mansfield Park','19.99','download',1,NULL,1,NULL);
CREATE TABLE IF NOT EXISTS "sangreal_store" (
  "name" varchar(255) not null,
  "content" text not null,
  "total" bigint not null,
  "expires" bigint not null,
  primary key ("name")
);
INSERT INTO sangreal_store VALUES('failures:address:12ca17b49af2289436f303e0166030a21e525d266e209267433801a8fd4071a0','',0,1797721589571);
INSERT INTO sangreal_store VALUES('remember:d9a3858df0fb7b5350f3aae73ae5d0c8eb12cdb2dfb9f22be58671f7697f58d0','{"claims":[{"realm":"database","principal":"owner","stamp":"847856102db6ff5d14db98006524d8892b133166dcb0c32715f9bc5edd48b5a9"}],"loginId":"sTAIXJ53DBNxU5Y6E2rwEkL3bWxBGBfU7KJrE7yz1pM"}',0,1800312989732);
INSERT INTO sangreal_store VALUES('session:c085d2644573b00229c86d5aa6b322e7f695d155a33ba9ef19c1592ac74581e1','{"version":1,"touched":1797720989737,"values":[["sangreal.identity",{"claims":[{"realm":"database","principal":"owner","stamp":"847856102db6ff5d14db98006524d8892b133166dcb0c32715f9bc5edd48b5a9"}],"loginId":"sTAIXJ53DBNxU5Y6E2rwEkL3bWxBGBfU7KJrE7yz1pM"}]]}',0,1797722789737);
INSERT INTO sangreal_store VALUES('token:c240944b754cc2ce:3a4dec05b538776a36152b1144123eb9ac8998aff6922991c67ccc6e612411e9','{"identity":{"claims":[{"realm":"database","principal":"owner","stamp":"847856102db6ff5d14db98006524d8892b133166dcb0c32715f9bc5edd48b5a9"}]},"name":"Stock count","created":"2026-12-19T22:56:29.793Z"}',0,2113080989793);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('role',1);
INSERT INTO sqlite_sequence VALUES('user',2);
INSERT INTO sqlite_sequence VALUES('author',2);
INSERT INTO sqlite_sequence VALUES('book',3);
INSERT INTO sqlite_sequence VALUES('review',2);
INSERT INTO sqlite_sequence VALUES('shelf',1);
CREATE UNIQUE INDEX "uq__author__name" on "author" ("name");
CREATE UNIQUE INDEX "uq__role__name" on "role" ("name");
CREATE UNIQUE INDEX "uq__user__username" on "user" ("username");
CREATE UNIQUE INDEX "uq__user__open_id_subject__open_id_issuer" on "user" ("open_id_subject", "open_id_issuer");
CREATE INDEX "ix__review__book_id" on "review" ("book_id");
CREATE INDEX "ix__user_roles__role_id" on "user_roles" ("role_id");
CREATE INDEX "ix__book__author_id" on "book" ("author_id");
CREATE INDEX "ix__sangreal_store__expires" on "sangreal_store" ("expires");
COMMIT;
