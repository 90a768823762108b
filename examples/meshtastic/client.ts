// Lists the nodes that a Meshtastic radio knows, sends one text, and prints the texts that arrive.
import { connect } from "node:net";
import { Context, describeError, HeapAllocator, isFailure, unwrap, Writer } from "boundbuf";
import { FrameReader, meshtastic, writeFrame } from "boundbuf/framing";
import { decodeObject, encodeObject, type MessageInit } from "boundbuf/object";
import { FromRadio, PortNum, ToRadio } from "./gen/radio_bb.js";

const [host, port, text] = process.argv.slice(2);
if (!host || !port || !text) throw new Error("usage: client.ts HOST PORT TEXT");
const ctx = new Context(new HeapAllocator(65536));
const names = new Map<number, string | undefined>();
const socket = connect(Number(port), host, () => send({ wantConfigId: 1 }));

function send(request: MessageInit<ToRadio>): void {
  const writer = new Writer(new Uint8Array(516));
  unwrap(writeFrame(meshtastic, writer, unwrap(encodeObject(ctx, ToRadio, request), ctx)));
  socket.write(writer.view());
}

const reader = new FrameReader(meshtastic, new Uint8Array(516), (bytes, start, end) => {
  const report = decodeObject(ctx, FromRadio, bytes.subarray(start, end));
  if (isFailure(report)) return console.error(describeError(ctx));
  const { nodeInfo, configCompleteId, packet } = report;
  if (nodeInfo) {
    names.set(nodeInfo.num, nodeInfo.user?.longName);
    console.log(`node ${nodeInfo.num} is ${nodeInfo.user?.longName ?? "unnamed"}`);
  } else if (configCompleteId) {
    send({ packet: { to: 0xffffffff, decoded: { portnum: PortNum.TEXT_MESSAGE_APP, payload: Buffer.from(text) } } });
  } else if (packet?.decoded?.portnum === PortNum.TEXT_MESSAGE_APP) {
    console.log(`${names.get(packet.from) ?? packet.from}: ${Buffer.from(packet.decoded.payload)}`);
  }
});
socket.on("data", (chunk) => reader.push(chunk));
