import { writeFileSync } from "node:fs";
import { Client } from "ldapts";
import { Folder } from "./app.ts";
import { program } from "./databases.ts";
import { eventually, execute, freePort, start, succeeding } from "./processes.ts";

/** Active Directory's attributes, as text, under the arc that is set aside for examples. */
const ACTIVE_DIRECTORY = [
  "userAccountControl",
  "msDS-User-Account-Control-Computed",
  "lockoutTime",
  "accountExpires",
  "pwdLastSet",
].map(
  (name, index) =>
    `attributetype ( 2.999.1.${index + 1} NAME '${name}' EQUALITY caseIgnoreMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15 )`,
);

const CERTIFICATE =
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";

/**
 * A slapd for dc=test, with a certificate of its own. As on Debian, only the manager reads passwords.
 * `policy` is the DN of a default password policy, which turns that overlay on.
 */
export async function startDirectory(entries, { policy = "" } = {}) {
  const folder = new Folder();
  const options = { cwd: folder.root };
  const configuration = [
    ...["core", "cosine", "inetorgperson"].map((name) => `include /etc/ldap/schema/${name}.schema`),
    ...ACTIVE_DIRECTORY,
    "modulepath /usr/lib/ldap",
    "moduleload back_mdb",
    policy && "moduleload ppolicy",
    "TLSCertificateFile cert.pem",
    "TLSCertificateKeyFile key.pem",
    "allow bind_anon_dn",
    "database mdb",
    "suffix dc=test",
    "rootdn cn=admin,dc=test",
    "rootpw manager",
    `directory ${folder.root}`,
    "access to attrs=userPassword by anonymous auth by * none",
    "access to * by * read",
    policy && `overlay ppolicy\nppolicy_default ${policy}`,
  ];
  writeFileSync(folder.path("slapd.conf"), `${configuration.join("\n")}\n`);
  await succeeding(execute(program("openssl"), CERTIFICATE.split(" "), options));
  await succeeding(
    execute(program("slapadd"), ["-f", "slapd.conf"], { ...options, input: entries }),
  );
  const url = `ldap://127.0.0.1:${await freePort()}`;
  const secureUrl = `ldaps://127.0.0.1:${await freePort()}`;
  let running;
  const directory = {
    url,
    secureUrl,
    ca: folder.read("cert.pem"),
    async start() {
      const args = ["-f", "slapd.conf", "-h", `${url} ${secureUrl}`, "-d", "none"];
      running = start(program("slapd"), args, options);
      // It says that it has started before it listens.
      await running.printed(/slapd starting/);
      await eventually(() => directory.manage(async () => true).catch(() => false));
    },
    close: () => running.stop(),
    async manage(work) {
      const client = new Client({ url });
      await client.bind("cn=admin,dc=test", "manager");
      return work(client).finally(() => client.unbind());
    },
  };
  await directory.start();
  return directory;
}
