import { MessageChannel } from "node:worker_threads";
import { Piscina } from "piscina";
import { IrfError } from "../base/errors.js";
import { unpack } from "../compute/parcel.js";
import type { Grid } from "../grid/grid.js";
import type { GridFiles } from "../grid/template-file.js";
import { withSize } from "./grid-size.js";
import type { FileAnswer, FileRequest, LoadResult, LoadTask } from "./load-worker.js";

/** A thread that ends frees what loading has left in its heap. */
const IDLE_MS = 3000;

/** `loadGrid` off the event loop, on threads that exist only while there is work. The tables come back shared. */
export class LoadThreads {
  private piscina?: Piscina<LoadTask | null, LoadResult>;
  private warming?: Promise<unknown>;

  constructor(private readonly most: number) {}

  /** Have a thread load its modules while the caller goes on. */
  warm(): void {
    this.warming = this.pool()
      .run(null, { name: "wake" })
      .catch(() => undefined);
  }

  private pool(): Piscina<LoadTask | null, LoadResult> {
    return (this.piscina ??= new Piscina({
      filename: new URL("./load-worker.js", import.meta.url).href,
      minThreads: 0,
      maxThreads: this.most,
      idleTimeout: IDLE_MS,
    }));
  }

  async load(id: string, files: GridFiles): Promise<Grid> {
    await this.warming;
    const { port1, port2 } = new MessageChannel();
    let bug: Error | undefined;
    const answer = async ({ ticket, name }: FileRequest): Promise<FileAnswer> => {
      try {
        return { ticket, bytes: await files.read(name), beside: files.beside?.(name) };
      } catch (error) {
        if (error instanceof IrfError) return { ticket, refusal: { code: error.code, message: error.message } };
        bug = error as Error;
        return { ticket, refusal: { code: "invalid-file", message: "" } };
      }
    };
    port1.on("message", (request: FileRequest) => void answer(request).then((reply) => port1.postMessage(reply)));
    try {
      const result = await this.pool().run(
        { id, names: files.names, links: files.links, port: port2 },
        { transferList: [port2] },
      );
      if ("parcel" in result) return withSize(await unpack<Grid>(result.parcel), result.size);
      throw bug ?? new IrfError(result.refusal.code, result.refusal.message);
    } finally {
      port1.close();
    }
  }

  async close(): Promise<void> {
    await this.piscina?.destroy();
  }
}
