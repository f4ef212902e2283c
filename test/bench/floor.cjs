// The floor: sends recorded requests over as many connections, with no reading, hashing, ordering or checking.
const { readFileSync } = require('node:fs');
const { Agent, request } = require('node:http');

const { url, requests } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const agent = new Agent({ keepAlive: true, maxSockets: Number(process.argv[3]) });
const bytes = Buffer.alloc(Math.max(...requests.map(({ size }) => size)));

for (const { method, url: path, size } of requests) {
  request(url + path, { method, agent }, (response) => response.resume()).end(bytes.subarray(0, size));
}
