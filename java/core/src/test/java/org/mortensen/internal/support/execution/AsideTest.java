package org.mortensen.internal.support.execution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.run.NoSolutionException;
import org.mortensen.run.Progress;

class AsideTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void itTakesAThreadOnlyIfTheRunHasSeveralAndKeepsItsWarnings(int threads) {
    Execution run = new Execution(threads, Progress.NONE);
    try (var aside =
        new Aside<>(
            run,
            own -> {
              own.warn("only about the picture");
              return Thread.currentThread();
            })) {
      assertThat(aside.get().equals(Thread.currentThread())).isEqualTo(threads == 1);
    }
    assertThat(run.warnings()).isEmpty();
  }

  @Test
  void itsFailureReachesTheOneWhoAsks() {
    NoSolutionException failure = new NoSolutionException("lost");
    try (var aside =
        new Aside<String>(
            new Execution(2, Progress.NONE),
            own -> {
              throw failure;
            })) {
      assertThatThrownBy(aside::get).isSameAs(failure);
    }
  }

  @Test
  void closingItEndsTheWork() throws InterruptedException {
    AtomicReference<Thread> worker = new AtomicReference<>();
    CountDownLatch begun = new CountDownLatch(1);
    var endless =
        new Aside<String>(
            new Execution(2, Progress.NONE),
            own -> {
              worker.set(Thread.currentThread());
              begun.countDown();
              while (true) {
                own.checkCancelled();
              }
            });
    begun.await();
    endless.close();
    assertThat(worker.get().isAlive()).isFalse();
  }
}
