import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { locateTool } from './locate-tool.js';

/** A page in the system's Chromium, with every request and complaint that it makes. */
export async function openPage(options = {}) {
  const browser = await chromium.launch({ executablePath: locateTool('chromium') });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext({ offline: true, ...options })).newPage();
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return { page, requests, errors };
}
