package io.carpool.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Example;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessLimitsTest {
  @TempDir Path root;

  private void write(String file, String text) throws IOException {
    Example.write(root.resolve(file), text + "\n");
  }

  @BeforeEach
  void runThreeProcesses() throws IOException {
    write("proc/self/status", "Uid:\t1000\t1000\nThreads:\t20");
    write("proc/7/status", "Uid:\t1000\t1000\nThreads:\t20");
    write("proc/8/status", "Uid:\t1000\t1000\nThreads:\t300");
    write("proc/9/status", "Uid:\t1001\t1001\nThreads:\t4000");
    write("proc/self/limits", "Max processes             unlimited            unlimited");
  }

  @Test
  void shouldFindNoLimitWhereNoneIsSetOrNoneCanBeRead() {
    assertThat(ProcessLimits.mostThreads(root)).isEqualTo(Integer.MAX_VALUE);
    assertThat(ProcessLimits.mostThreads(root.resolve("macOS"))).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void shouldTakeTheUsersOtherThreadsOffTheSoftLimit() throws IOException {
    write("proc/self/limits", "Max processes             512                  4096");

    assertThat(ProcessLimits.mostThreads(root)).isEqualTo(212);
  }

  @Test
  void shouldObeyTheTightestControlGroupOfEitherVersion() throws IOException {
    write("proc/self/cgroup", "4:memory:/other\n0::/user.slice/session");
    write("sys/fs/cgroup/user.slice/session/pids.max", "max");
    write("sys/fs/cgroup/user.slice/pids.max", "500");
    write("sys/fs/cgroup/user.slice/pids.current", "320");
    assertThat(ProcessLimits.mostThreads(root)).isEqualTo(200);

    write("proc/self/cgroup", "8:pids:/job");
    write("sys/fs/cgroup/pids/job/pids.max", "160");
    write("sys/fs/cgroup/pids/job/pids.current", "25");
    assertThat(ProcessLimits.mostThreads(root)).isEqualTo(155);
  }
}
