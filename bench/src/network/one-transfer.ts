// Prints this process's peak memory in MB after one transfer: node one-transfer.js CONFIG download|upload FROM TO
import { connect } from '@sshwire/connect';
import { openSftp } from '@sshwire/sftp';
import { download, upload } from '@sshwire/sftp/node';

const [configFile, direction, from = '', to = ''] = process.argv.slice(2);
const client = await connect('host', { configFile });
await (direction === 'download' ? download : upload)(await openSftp(client), from, to);
await client.close();
console.log(Math.round((process.resourceUsage().maxRSS * 1024) / 1e6));
