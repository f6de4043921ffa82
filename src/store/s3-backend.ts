import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
  type _Object,
} from "@aws-sdk/client-s3";
import { loadConfig, NODE_REGION_CONFIG_FILE_OPTIONS, NODE_REGION_CONFIG_OPTIONS } from "@smithy/core/config";
import { createHash } from "node:crypto";
import { posix } from "node:path";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { IrfError } from "../base/errors.js";
import { MAX_FITS_BYTES } from "../fits/read.js";
import { sha256 } from "../grid/template-file.js";
import { gridFolders, type Backend, type StoredObject } from "./backend.js";
import { OWN_FOLDER } from "./layout.js";
import { causeOf, s3Error, statusOf } from "./s3-errors.js";
import type { GridSource } from "./store.js";

const PAGE_KEYS = 1000;
const ATTEMPTS = 3;
const CONNECT_MS = 3000;
/** The longest silence on a connection; a large file may take as long as it needs. */
const SILENCE_MS = 10_000;

type Listed = _Object & { name: string };

/**
 * Other servers than AWS's seldom have a region. The SDK would ask the machine's metadata service for one, and then fail.
 * Its client has no option for another default, so this uses its loader, which reads the same variable and files.
 */
const regionAtEndpoint = (): (() => Promise<string>) =>
  loadConfig(
    {
      ...NODE_REGION_CONFIG_OPTIONS,
      environmentVariableSelector: (env) => env.AWS_REGION || undefined,
      default: "us-east-1",
    },
    NODE_REGION_CONFIG_FILE_OPTIONS,
  );

/** Credentials and region come from the AWS SDK's usual sources. */
export class S3Backend implements Backend {
  answers = 0;
  private readonly client: S3Client;
  private readonly prefix: string;

  constructor(
    private readonly bucket: string,
    prefix: string,
    endpoint?: string,
  ) {
    this.prefix = prefix && `${prefix}/`;
    // The SDK would warn that its later versions need a newer Node. Our package holds this version.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
    this.client = new S3Client({
      // Other servers than AWS's seldom have a host name for each bucket.
      ...(endpoint && { endpoint, forcePathStyle: true, region: regionAtEndpoint() }),
      maxAttempts: ATTEMPTS,
      requestHandler: { connectionTimeout: CONNECT_MS, socketTimeout: SILENCE_MS },
      // Many servers refuse the newer checksums. A revision is checked against its hash when it is loaded.
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
    });
  }

  /** Page by page. `skipped` is a folder that may be too large to read through at every scan. */
  private async listAll(folder: string, skipped?: string): Promise<Listed[]> {
    const Prefix = this.prefix + (folder && `${folder}/`);
    const found: Listed[] = [];
    let from: { ContinuationToken?: string; StartAfter?: string } | undefined = {};
    while (from) {
      const command: ListObjectsV2Command = new ListObjectsV2Command({
        Bucket: this.bucket,
        Prefix,
        MaxKeys: PAGE_KEYS,
        ...from,
      });
      const page = await this.client.send(command).catch((error) => Promise.reject(s3Error(error)));
      this.answers++;
      for (const object of page.Contents ?? [])
        found.push({ ...object, name: (object.Key ?? "").slice(Prefix.length) });
      if (!page.IsTruncated) from = undefined;
      else if (skipped && found.at(-1)?.name.startsWith(`${skipped}/`)) from = { StartAfter: `${Prefix}${skipped}/~` };
      else from = { ContinuationToken: page.NextContinuationToken };
    }
    // Consoles make empty objects to stand for folders.
    return found.filter(({ name }) => name && !name.endsWith("/"));
  }

  async handMadeGrids(only?: string): Promise<Map<string, GridSource>> {
    const all = (await this.listAll("", OWN_FOLDER)).filter(({ name }) => !/(^|\/)\./.test(name));
    const byFolder = new Map<string, Listed[]>();
    for (const object of all) {
      const folder = object.name.slice(0, Math.max(0, object.name.indexOf("/")));
      if (!byFolder.has(folder)) byFolder.set(folder, []);
      byFolder.get(folder)?.push(object);
    }
    const atRoot = byFolder.get("") ?? [];
    const layout = gridFolders(
      posix.basename(this.prefix) || this.bucket,
      atRoot.map(({ name }) => name),
      [...byFolder.keys()].filter(Boolean),
    );
    const grids = new Map<string, GridSource>();
    for (const [id, { folder, withSubfolders }] of layout) {
      if (id !== (only ?? id)) continue;
      const objects = folder || !withSubfolders ? (byFolder.get(folder) ?? []) : all;
      const base = folder && `${folder}/`;
      const names = objects.map(({ name }) => name.slice(base.length));
      grids.set(id, {
        stamp: sha256(JSON.stringify(objects.map(({ name, ETag, Size }) => [name, ETag, Size]))),
        open: () => Promise.resolve({ names, read: (name) => this.read(base + name) }),
      });
    }
    return grids;
  }

  async list(folder: string): Promise<StoredObject[]> {
    const objects = await this.listAll(folder);
    return objects.map(({ name, LastModified }) => ({ name, modified: LastModified?.getTime() ?? Date.now() }));
  }

  /** The client retries a request, but not a body that breaks off. */
  async read(key: string): Promise<Uint8Array> {
    for (let attempt = 1; ; attempt++) {
      const { Body, ContentLength = 0 } = await this.client
        .send(new GetObjectCommand({ Bucket: this.bucket, Key: this.prefix + key }))
        .catch((error: Error) => {
          // The listing worked, so this is one file's fault and must not count as an outage.
          const own = ["AccessDenied", "InvalidObjectState"].includes(error.name);
          throw own ? new IrfError("invalid-file", `the file cannot be read (${causeOf(error)})`) : s3Error(error);
        });
      const body = Body as Readable;
      const silence = setTimeout(() => body.destroy(new Error("timed out")), SILENCE_MS);
      try {
        if (ContentLength > MAX_FITS_BYTES)
          throw new IrfError("too-large", `the file has ${ContentLength} bytes; the limit is ${MAX_FITS_BYTES}`);
        const chunks: Buffer[] = [];
        for await (const chunk of body) {
          chunks.push(chunk as Buffer);
          this.answers++;
          silence.refresh();
        }
        return Buffer.concat(chunks);
      } catch (error) {
        body.destroy();
        if (error instanceof IrfError || attempt === ATTEMPTS) throw s3Error(error);
      } finally {
        clearTimeout(silence);
      }
    }
  }

  private put(key: string, Body: Uint8Array, IfNoneMatch?: string): Promise<unknown> {
    // A bucket with Object Lock refuses a PUT without a checksum, and this is the one that every server knows.
    const ContentMD5 = createHash("md5").update(Body).digest("base64");
    const object = { Bucket: this.bucket, Key: this.prefix + key, Body, ContentMD5, IfNoneMatch };
    return this.client.send(new PutObjectCommand(object));
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    await this.put(key, bytes).catch((error) => Promise.reject(s3Error(error, true)));
  }

  async create(key: string, bytes: Uint8Array): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      try {
        await this.put(key, bytes, "*");
        return true;
      } catch (error) {
        if (statusOf(error) === 412) return false;
        // 409: another conditional write of this key is under way, and may yet fail.
        if (statusOf(error) !== 409 || attempt === ATTEMPTS) throw s3Error(error, true);
        await sleep(100 * attempt);
      }
    }
  }

  async remove(key: string): Promise<void> {
    const inside = (await this.listAll(key)).map(({ name }) => `${key}/${name}`);
    for (const each of inside.length ? inside : [key])
      await this.client
        .send(new DeleteObjectCommand({ Bucket: this.bucket, Key: this.prefix + each }))
        .catch((error) => Promise.reject(s3Error(error, true)));
  }
}
