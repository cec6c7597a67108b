// Runs a command as `ssh -F CONFIG DESTINATION COMMAND` would.
//
//   KEY_PASSPHRASE=… node examples/dist/ssh2-client.js CONFIG DESTINATION COMMAND
import { connect } from '@sshwire/ssh2';

const [configFile, destination = '', command = ''] = process.argv.slice(2);

const client = await connect(destination, { configFile, passphrase: process.env.KEY_PASSPHRASE });
client.exec(command, (error, stream) => {
  if (error) throw error;
  stream.on('close', () => client.end()).pipe(process.stdout);
});
