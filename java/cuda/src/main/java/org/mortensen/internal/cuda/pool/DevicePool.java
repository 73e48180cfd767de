package org.mortensen.internal.cuda.pool;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.cuda.source.KernelCache;
import org.mortensen.internal.cuda.vendor.Device;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.DeviceException.Kind;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.Driver;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/** The GPUs of one run. Each works through a common queue on a host thread of its own. */
public final class DevicePool implements AutoCloseable {
  private final List<Device> devices = new ArrayList<>();
  private final Map<Loaded, Device.Module> modules = new ConcurrentHashMap<>();
  private final Execution execution;

  private record Loaded(int ordinal, String source) {}

  /** Independent items, numbered from 0. */
  public interface Work {
    /** Returns how many items, from {@code from} on, a device should take at once. */
    int capacity(DeviceInfo device, long usableBytes, int from);

    /**
     * Does the items from {@code from} up to {@code to}. If it runs out of memory, it must have
     * handed on none of them.
     *
     * @param checkpoint to be run between launches: it throws if the work should stop
     */
    void run(Device device, int from, int to, Runnable checkpoint);
  }

  /** Opens the devices. */
  public DevicePool(List<DeviceInfo> chosen, Execution execution) {
    this.execution = execution;
    try {
      chosen.forEach(info -> devices.add(new Device(info)));
    } catch (DeviceException e) {
      close();
      throw e;
    }
  }

  /** Returns the devices with the given numbers, or with none given all that can be used. */
  public static List<DeviceInfo> choose(List<Integer> ordinals) {
    List<DeviceInfo> visible = Driver.devices();
    List<DeviceInfo> chosen = new ArrayList<>();
    for (int ordinal : ordinals.stream().distinct().toList()) {
      if (ordinal < 0 || ordinal >= visible.size()) {
        String labels = visible.stream().map(DeviceInfo::label).collect(Collectors.joining(", "));
        throw new DeviceException(
            "--devices names GPU " + ordinal + ", but the driver shows only " + labels);
      }
      chosen.add(visible.get(ordinal));
    }
    if (ordinals.isEmpty()) {
      List<DeviceInfo> usable = visible.stream().filter(DeviceInfo::supported).toList();
      chosen.addAll(usable.isEmpty() ? visible : usable);
    }
    for (DeviceInfo device : chosen) {
      if (!device.supported()) {
        throw new DeviceException(device.label() + " is too old for CUDA 12");
      }
    }
    return chosen;
  }

  /** Returns a source's code on a device, compiled and loaded at its first use. */
  public Device.Module module(Device device, String source) {
    Loaded key = new Loaded(device.info().ordinal(), source);
    Device.Module module = modules.get(key);
    if (module == null) {
      module = device.load(KernelCache.compile(source, device.info().capability()));
      modules.put(key, module);
    }
    return module;
  }

  /** Does all items. The first failure stops every device at its next checkpoint and is thrown. */
  public void share(int items, Work work) {
    Queue queue = new Queue(items, work);
    new Execution(devices.size(), Progress.NONE)
        .forEach(Math.min(items, devices.size()), i -> queue.drain(devices.get(i)));
    RuntimeException failure = queue.failure.get();
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void close() {
    devices.forEach(Device::close);
    devices.clear();
  }

  private final class Queue {
    private final int items;
    private final Work work;
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();

    Queue(int items, Work work) {
      this.items = items;
      this.work = work;
    }

    void drain(Device device) {
      int limit = (items + devices.size() - 1) / devices.size();
      try {
        for (int from; (from = next.get()) < items; ) {
          int size = Math.max(1, Math.min(Math.min(limit, items - from), capacity(device, from)));
          if (next.compareAndSet(from, from + size)) {
            limit = runHalving(device, from, from + size, limit);
          }
        }
      } catch (RuntimeException e) {
        failure.compareAndSet(null, e);
      }
    }

    private int capacity(Device device, int from) {
      try (Scope scope = device.enter()) {
        return work.capacity(device.info(), scope.usableBytes(), from);
      }
    }

    /** Runs a range in pieces of at most {@code limit}, and returns the limit that it ends with. */
    private int runHalving(Device device, int from, int to, int limit) {
      while (from < to) {
        checkpoint();
        int size = Math.min(limit, to - from);
        try {
          work.run(device, from, from + size, this::checkpoint);
          from += size;
        } catch (DeviceException e) {
          if (e.kind() != Kind.OUT_OF_MEMORY || size == 1) {
            throw e;
          }
          limit = size / 2;
        }
      }
      return limit;
    }

    private void checkpoint() {
      execution.checkCancelled();
      if (failure.get() != null) {
        throw new CancellationException("the work stopped on another device");
      }
    }
  }
}
