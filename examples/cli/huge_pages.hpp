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
    // Each thread's own arena would take 64 MB of address space, and could not have the pages.
    mallopt(M_ARENA_MAX, 1);
    // Untouched memory does count against a cap on address space, where the pad could make every allocation fail.
    if (rlimit cap{}; getrlimit(RLIMIT_AS, &cap) != 0 || cap.rlim_cur != RLIM_INFINITY) {
        return;
    }
    constexpr int megabyte = 1 << 20;
    // The most that glibc allows. The other two are above what any decoder takes, so the heap grows once and stays.
    constexpr int largest_block_on_heap = 32 * megabyte;
    constexpr int free_heap_kept = 256 * megabyte;
    constexpr int heap_step = 128 * megabyte;
    mallopt(M_MMAP_THRESHOLD, largest_block_on_heap);
    mallopt(M_TRIM_THRESHOLD, free_heap_kept);
    mallopt(M_TOP_PAD, heap_step);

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
