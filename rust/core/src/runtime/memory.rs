//! Keeps within a limit on address space (`ulimit -v`), under which a failed allocation would abort
//! the whole process.

/// A thread's stack, and what glibc maps while it sets up an arena for the thread.
const BYTES_PER_THREAD: usize = 132 << 20;
/// The most that a thread's searches hold for each block and stack.
const BYTES_PER_THREAD_AND_BLOCK: usize = 500;

/// The bytes that the process may still map.
#[cfg(target_os = "linux")]
pub fn headroom() -> usize {
    use rustix::process::{Resource, getrlimit};
    let Some(limit) = getrlimit(Resource::As).current else { return usize::MAX };
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let size = status.lines().find_map(|line| line.strip_prefix("VmSize:"));
    let kibibytes = size.and_then(|size| size.split_whitespace().next()?.parse().ok());
    usize::try_from(limit).unwrap_or(usize::MAX).saturating_sub(kibibytes.unwrap_or(0) << 10)
}

#[cfg(not(target_os = "linux"))]
pub fn headroom() -> usize {
    usize::MAX
}

/// `wanted`, or as many as fit in half of the headroom. `size` is blocks plus stacks.
pub fn threads_that_fit(wanted: usize, size: usize) -> usize {
    if wanted == 1 {
        return 1;
    }
    let each = BYTES_PER_THREAD + BYTES_PER_THREAD_AND_BLOCK * size;
    wanted.min(1 + headroom() / 2 / each)
}
