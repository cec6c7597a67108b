import type { Command } from 'commander';
import { addIssue } from './cert/issue.js';
import { addVerifyCertificate } from './cert/verify.js';

export function addCert(program: Command): void {
  const cert = program.command('cert').description('issue and verify certificates');
  addIssue(cert);
  addVerifyCertificate(cert);
}
