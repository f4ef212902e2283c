// Node loads this before deployer. Every connection then ends at the stand-in, without TLS, whatever its host is. So
// pom.yaml keeps the real addresses, and the Host header shows where each file would have gone.
const net = require('node:net');
const tls = require('node:tls');
const { syncBuiltinESMExports } = require('node:module');

const port = Number(process.env.COMPARE_PORT);
const { connect } = net.Socket.prototype;

net.Socket.prototype.connect = function (...args) {
  const listener = args.flat().find((each) => typeof each === 'function');
  return connect.call(this, { host: '127.0.0.1', port }, listener);
};
tls.connect = (...args) => {
  const socket = new net.Socket().connect(...args);
  return socket.once('connect', () => socket.emit('secureConnect'));
};
syncBuiltinESMExports();
