// Lists the SPFEDIT resources of one job, as in the manual's example for RESOURCE-CONTROL.
import { logon } from 'esy-views';
import { ResourceControl } from 'esy-views/views';

await using server = await logon({ jobName: 'XCOM148' });
await using editor = await logon({ jobName: 'EDITOR' });

for (const [client, qname, rname] of [
  [server, 'SPFEDIT', 'DEMO.SOURCE(PAYROLL)'],
  [server, 'SPFEDIT', 'DEMO.JCL(NIGHTLY)'],
  [server, 'PRINTER', 'FLOOR2'],
  [editor, 'SPFEDIT', 'DEMO.SOURCE(BILLING)'],
] as const) {
  await client.process(ResourceControl, { function: 'ENQ-USE', qname, rname, rnameLength: rname.length });
}

const criteria = { function: 'LIST', qname: 'SPFEDIT', rname: '*' } as const;
for await (const { rname } of editor.find(ResourceControl, criteria, { where: { jobName: 'XCOM148' } })) {
  console.log(rname);
}
