// Run by a launcher: joins MPI with no room above the C heap, and prints by how many bytes that heap shrank.
import koffi from "koffi";
import { MpiRanks } from "../../dist/solvers/runtime/mpi/mpi-ranks.js";

const libc = koffi.load("libc.so.6");
const sbrk = libc.func("intptr_t sbrk(intptr_t)");
const mmap = libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, long)");
const [PAGE, PRIVATE_ANONYMOUS_NOREPLACE, M_TRIM_THRESHOLD] = [4096, 0x100022, -1];
// So that malloc itself gives nothing back.
libc.func("int mallopt(int, int)")(M_TRIM_THRESHOLD, 2 ** 30);

const end = sbrk(0);
mmap(end, PAGE, 0, PRIVATE_ANONYMOUS_NOREPLACE, -1, 0);
const isWalled = sbrk(PAGE) === -1;
const ranks = await MpiRanks.join();
console.log(JSON.stringify({ isWalled, lost: end - sbrk(0) }));
ranks.finish();
