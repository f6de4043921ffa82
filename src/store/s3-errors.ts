// What an S3 server's refusal means for the operator.
import { IrfError, messageOf } from "../base/errors.js";
import { WrongStoreSettings } from "./store.js";

interface S3Failure extends NodeJS.ErrnoException {
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string | undefined> };
  Region?: string;
}

const WRONG_REGION = [
  "PermanentRedirect",
  "AuthorizationHeaderMalformed",
  "IllegalLocationConstraintException",
  "IncorrectEndpoint",
  "InvalidRegion",
];
const REFUSED_KEYS = ["InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken"];
/** Ceph's, and MinIO's. A full disk is a 507. */
const FULL_QUOTA = ["QuotaExceeded", "XMinioAdminBucketQuotaExceeded"];
const LONGEST_EXPLANATION = 300;

export const statusOf = (error: unknown): number | undefined => (error as S3Failure).$metadata?.httpStatusCode;

/** The server's code and its own explanation, or else why there was no answer. */
export function causeOf(error: unknown): string {
  const { name, code, message } = error as S3Failure;
  const status = statusOf(error);
  if (!status) return code ?? messageOf(error);
  // "Unknown", "Error" and "UnknownError" are the SDK's stand-ins for what the server did not say.
  if (["Unknown", "Error"].includes(name)) return `HTTP ${status}`;
  if (["", "UnknownError", name].includes(message)) return name;
  return `${name}: ${message.replaceAll(/\s+/g, " ").trim().slice(0, LONGEST_EXPLANATION)}`;
}

/** The way out of a fault that no waiting mends. */
function settingToChange({ name, message, $response, Region }: S3Failure): string | undefined {
  if (name === "NoSuchBucket") return "the bucket does not exist; create it, or correct its name";
  if (name === "InvalidBucketName") return "that is no valid name for a bucket";
  if (message === "Region is missing") return "set AWS_REGION, or `region` in the AWS config file";
  if (!WRONG_REGION.includes(name)) return undefined;
  const region = $response?.headers?.["x-amz-bucket-region"] ?? Region;
  return region
    ? `the bucket is in the region ${region}; set AWS_REGION to that`
    : "the bucket is in another region or at another endpoint; check AWS_REGION and --s3-endpoint";
}

/** These are tried again like an outage: keys are rotated, and new keys and rights take a while to hold. */
function accessAdvice({ name }: S3Failure): string {
  if (REFUSED_KEYS.includes(name)) return ": it refuses the credentials";
  if (name === "AccessDenied") return ": the credentials lack a right, such as s3:ListBucket";
  return name === "RequestTimeTooSkewed" ? ": this machine's clock is wrong" : "";
}

export function s3Error(error: unknown, writing = false): IrfError {
  if (error instanceof IrfError) return error;
  const failure = error as S3Failure;
  const { name } = failure;
  if (name === "NoSuchKey") return new IrfError("not-found", "the stored file does not exist");
  if (FULL_QUOTA.includes(name) || statusOf(error) === 507)
    return new IrfError("storage-full", `the store has no room left (${causeOf(error)})`);
  if (writing && name === "AccessDenied")
    return new IrfError("forbidden", `the store is read-only (${causeOf(error)})`);
  const text = `the S3 store cannot be used (${causeOf(error)})`;
  const setting = settingToChange(failure);
  return setting
    ? new WrongStoreSettings(`${text}: ${setting}`)
    : new IrfError("unavailable", text + accessAdvice(failure));
}
