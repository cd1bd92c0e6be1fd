import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright-core";

/** The real binary, on a free loopback port unless one is given. */
export async function startService(port = 0) {
  const child = spawn(process.env.PREDPREY_BINARY ?? "build/predprey", ["--port", port]);
  const [line] = await once(child.stderr, "data");
  const url = String(line).match(/http:\S+/)[0];
  return { url, stop: () => child.kill() && once(child, "exit") };
}

export const startBrowser = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--disable-quic", "--disable-sync"],
  });
