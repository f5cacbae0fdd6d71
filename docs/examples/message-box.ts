// The life of an area, as in the manual's example for COMMON-DATA.
import { logon } from 'esy-views';
import { CommonData } from 'esy-views/views';

await using client = await logon();
const dataId = 'MSGBOX1';

await client.process(CommonData, { function: 'CREATE', dataId, numberOfEntries: 9, entryLength: 100 });
for (const number of [1, 2, 3, 4, 5]) {
  await client.process(CommonData, { function: 'MODIFY', dataId, data: `Message number ${number}` });
}
await client.process(CommonData, { function: 'MODIFY', dataId, entryNumber: 3, deleteEntry: 'YES' });
await client.process(CommonData, { function: 'CLOSE', dataId });

for await (const area of client.find(CommonData, { function: 'LIST', dataId })) {
  console.log(`${area.dataId}: ${area.currentEntries} of ${area.numberOfEntries} entries, length ${area.entryLength}`);
}
for await (const entry of client.find(CommonData, { function: 'GET', dataId })) {
  console.log(entry.entryNumber, entry.data);
}
await client.process(CommonData, { function: 'DELETE', dataId });
