// node mock_dns.js NAME FILE
// A name server on a free loopback port, which it prints. NAME has the IPv4 addresses that FILE
// lists at the time of each query, and no other name exists.
import { createSocket } from "node:dgram";
import { readFileSync } from "node:fs";

const [name, file] = process.argv.slice(2);
const HEADER_BYTES = 12;
const TYPE_A = 1;
const NO_SUCH_NAME = 3;
const TTL_SECONDS = 600; // as Docker's

function readQuestion(query) {
  const labels = [];
  let at = HEADER_BYTES;
  for (; query[at]; at += query[at] + 1) {
    labels.push(query.toString("ascii", at + 1, at + 1 + query[at]));
  }
  return { asked: labels.join("."), type: query.readUInt16BE(at + 1), end: at + 5 };
}

function record(address) {
  const bytes = Buffer.alloc(16);
  bytes.writeUInt16BE(0xc000 | HEADER_BYTES, 0); // points at the question's name
  bytes.writeUInt16BE(TYPE_A, 2);
  bytes.writeUInt16BE(1, 4); // class IN
  bytes.writeUInt32BE(TTL_SECONDS, 6);
  bytes.writeUInt16BE(4, 10);
  bytes.set(address.split(".").map(Number), 12);
  return bytes;
}

function answer(query) {
  const { asked, type, end } = readQuestion(query);
  const known = asked === name;
  const addresses = known && type === TYPE_A ? readFileSync(file, "ascii").trim().split(/\s+/) : [];
  const header = Buffer.alloc(HEADER_BYTES);
  query.copy(header, 0, 0, 2); // the id
  header.writeUInt16BE(0x8180 | (known ? 0 : NO_SUCH_NAME), 2); // a recursive response
  header.writeUInt16BE(1, 4); // questions
  header.writeUInt16BE(addresses.length, 6);
  return Buffer.concat([header, query.subarray(HEADER_BYTES, end), ...addresses.map(record)]);
}

const socket = createSocket("udp4");
socket.on("message", (query, peer) => socket.send(answer(query), peer.port, peer.address));
socket.bind(0, "127.0.0.1", () => console.log(socket.address().port));
