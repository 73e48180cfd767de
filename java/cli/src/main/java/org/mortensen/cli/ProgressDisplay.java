package org.mortensen.cli;

import java.time.Duration;
import java.util.function.LongSupplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.Progress;

/** Shows long work on standard error: a bar on a screen, and an occasional plain line in a log. */
final class ProgressDisplay implements Progress, AutoCloseable {
  private static final long BAR_DELAY = Duration.ofMillis(700).toNanos();
  private static final long BAR_PERIOD = Duration.ofMillis(100).toNanos();
  private static final long LINE_PERIOD = Duration.ofSeconds(10).toNanos();
  private static final int WIDTH = 78;

  private final Terminal terminal;
  private final boolean quiet;
  private final LongSupplier nanoseconds;
  private volatile long nextUpdate;
  private volatile @Nullable Bar bar;

  ProgressDisplay(Terminal terminal, boolean quiet) {
    this(terminal, quiet, System::nanoTime);
  }

  ProgressDisplay(Terminal terminal, boolean quiet, LongSupplier nanoseconds) {
    this.terminal = terminal;
    this.quiet = quiet;
    this.nanoseconds = nanoseconds;
    nextUpdate = nanoseconds.getAsLong() + (terminal.interactive() ? BAR_DELAY : LINE_PERIOD);
  }

  @Override
  public void update(String stage, long done, long total) {
    if (!quiet && nanoseconds.getAsLong() - nextUpdate >= 0) {
      show(stage, done, total);
    }
  }

  @Override
  public boolean cancelled() {
    return terminal.stopRequested().getAsBoolean();
  }

  @Override
  public void warn(String warning) {
    print("warning: " + warning);
  }

  /** Returns a view that shows only warnings, for work whose own output a bar would garble. */
  Progress withoutBar() {
    return new Progress() {
      @Override
      public void update(String stage, long done, long total) {}

      @Override
      public boolean cancelled() {
        return ProgressDisplay.this.cancelled();
      }

      @Override
      public void warn(String warning) {
        ProgressDisplay.this.warn(warning);
      }
    };
  }

  /** Prints a line in place of the bar, which returns with the next update. */
  synchronized void print(String line) {
    close();
    terminal.err().println(line);
  }

  @Override
  public synchronized void close() {
    Bar shown = bar;
    if (shown != null) {
      shown.erase();
      bar = null;
    }
  }

  private synchronized void show(String stage, long done, long total) {
    long now = nanoseconds.getAsLong();
    if (now - nextUpdate < 0) {
      return;
    }
    nextUpdate = now + (terminal.interactive() ? BAR_PERIOD : LINE_PERIOD);
    if (!terminal.interactive()) {
      print(stage + ": " + done + (total > 0 ? " of " + total : ""));
      return;
    }
    Bar shown = bar;
    if (shown == null || !shown.continues(stage, done, total)) {
      close();
      shown = new Bar(stage, done, total);
      bar = shown;
    }
    shown.progress.stepTo(done).refresh();
  }

  /** The bar of one stage. The library redraws it from a thread of its own. */
  private final class Bar {
    private final ProgressBar progress;
    private final long total;
    private boolean erased;

    Bar(String stage, long done, long total) {
      this.total = total;
      progress =
          ProgressBar.builder()
              .setTaskName(stage)
              .setInitialMax(total > 0 ? total : -1)
              .startsFrom(done, Duration.ZERO)
              .setStyle(ProgressBarStyle.ASCII)
              .continuousUpdate()
              .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
              .build();
    }

    boolean continues(String stage, long done, long newTotal) {
      return stage.equals(progress.getTaskName())
          && newTotal == total
          && done >= progress.getCurrent();
    }

    void erase() {
      synchronized (this) {
        draw(" ".repeat(WIDTH) + "\r");
        erased = true;
      }
      progress.close();
    }

    private synchronized void draw(String text) {
      if (!erased) {
        terminal.err().print("\r" + text);
        terminal.err().flush();
      }
    }
  }
}
