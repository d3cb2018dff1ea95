#pragma once

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace cli {

/// Asks for the heap in 2 MB pages. A decoder steps through a dozen fields and planes a line at a time, so with
/// small pages nearly every line misses the TLB. Memory that is never touched still costs nothing, and if any
/// step is refused the pages are merely small.
inline void prefer_huge_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    // Untouched memory does count against a cap on address space, where the pad could make every allocation fail.
    if (rlimit cap{}; getrlimit(RLIMIT_AS, &cap) != 0 || cap.rlim_cur != RLIM_INFINITY) {
        return;
    }
    constexpr int megabyte = 1 << 20;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
    mallopt(M_TRIM_THRESHOLD, 256 * megabyte);
    mallopt(M_TOP_PAD, 128 * megabyte);

    // One allocation grows the heap by the whole pad. It is kept, untouched, so that later ones lie past
    // the heap's ragged start.
    char* const before = static_cast<char*>(sbrk(0));
    [[maybe_unused]] static void* volatile const spacer = std::malloc(std::size_t{2} * megabyte);
    char* const after = static_cast<char*>(sbrk(0));
    char* const first_page =
        before - reinterpret_cast<std::uintptr_t>(before) % static_cast<std::uintptr_t>(getpagesize());
    madvise(first_page, static_cast<std::size_t>(after - first_page), MADV_HUGEPAGE);
#endif
}

} // namespace cli
