//! The memory that the system has left for this process.

use alloc::string::String;
use std::path::Path;

/// The bytes that can be taken without swapping or passing the limit of a control group, if the
/// system says.
pub(crate) fn available_memory() -> Option<u64> {
    available_by(|path| std::fs::read_to_string(path).ok())
}

/// A version of control groups: where it is mounted, and its names for limit, usage and cache.
const VERSIONS: [[&str; 4]; 2] = [
    ["/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "],
    [
        "/sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        "total_inactive_file ",
    ],
];

fn available_by(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let number = |path: &Path, key: &str| {
        let text = read(path)?;
        let line = text.lines().find_map(|line| line.strip_prefix(key))?;
        line.split_whitespace().next()?.parse::<u64>().ok()
    };
    let free = number(Path::new("/proc/meminfo"), "MemAvailable:").map(|kib| kib << 10);
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    let left_in_groups = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_first = controllers.split(',').any(|name| name == "memory");
        let [mount, limit, usage, cache] =
            (is_first || controllers.is_empty()).then_some(VERSIONS[usize::from(is_first)])?;
        // Any group above may have the limit, and a container sees its own at the mount point.
        let left = Path::new(group.trim_start_matches('/')).ancestors().filter_map(|group| {
            let field = |file, key| number(&Path::new(mount).join(group).join(file), key);
            let cache = field("memory.stat", cache).unwrap_or(0);
            let used = field(usage, "").unwrap_or(0).saturating_sub(cache);
            Some(field(limit, "")?.saturating_sub(used))
        });
        left.min()
    });
    left_in_groups.chain(free).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available(files: &[(&str, &str)]) -> Option<u64> {
        let all = [files, &[("/proc/meminfo", "MemTotal: 90 kB\nMemAvailable:   8 kB\n")]].concat();
        available_by(|path| all.iter().find(|it| Path::new(it.0) == path).map(|it| it.1.into()))
    }

    #[test]
    fn the_tightest_limit_counts() {
        assert_eq!(available_by(|_| None), None);
        assert_eq!(available(&[]), Some(8192));
        let second = [
            ("/proc/self/cgroup", "0::/jobs/7\n"),
            ("/sys/fs/cgroup/jobs/7/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "5000\n"),
            ("/sys/fs/cgroup/jobs/memory.current", "3000\n"),
            ("/sys/fs/cgroup/jobs/memory.stat", "active_file 9\ninactive_file 1000\n"),
        ];
        assert_eq!(available(&second[..2]), Some(8192));
        assert_eq!(available(&second), Some(3000));
        let first = [
            ("/proc/self/cgroup", "5:cpu:/a\n4:cpuset,memory:/docker/f00\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "200\n"),
        ];
        assert_eq!(available(&first), Some(500));
    }
}
