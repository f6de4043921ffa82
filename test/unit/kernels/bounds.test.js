import t from "tap";
import { bounds, kernels } from "../../../dist/kernels/compiled.js";
import { Arena } from "../../../dist/kernels/memory.js";

const skip = process.env.CHECK_BOUNDS !== "1" && "needs a build with CHECK_BOUNDS=1";

t.test("the checked build traps outside the arena's live allocations", { skip }, async (t) => {
  t.ok(bounds, "this is that build");
  const arena = new Arena();
  const [first, second] = [arena.reserve(64), arena.reserve(120)];
  t.doesNotThrow(() => kernels.clear(first, 64));
  t.throws(() => kernels.clear(first, 80), WebAssembly.RuntimeError, "a store beyond the end");
  t.throws(() => kernels.clear(second - 16, 16), WebAssembly.RuntimeError, "one before the start");
  t.throws(() => kernels.clear(0, 16), WebAssembly.RuntimeError, "a null pointer");
  t.throws(() => kernels.swapAndSum(second, 128), WebAssembly.RuntimeError, "a load that only begins inside");
  new Arena();
  t.throws(() => kernels.clear(first, 16), WebAssembly.RuntimeError, "an earlier arena's");
});
