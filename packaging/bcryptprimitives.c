// Rust's source of random bytes, which Windows 10 has and Wine 8 lacks. It goes into Wine's prefix, never into a package.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return count <= MAXDWORD && RtlGenRandom(bytes, (ULONG)count);
}
