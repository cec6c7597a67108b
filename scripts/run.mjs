// Sets the workspace up, then runs the tool named by the arguments, if any.
import { runTool, setUp } from './workspace.mjs';

const [tool, ...args] = process.argv.slice(2);
setUp();
if (tool) runTool(tool, args);
