package org.mortensen.internal.sampling.store;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.TreeSet;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.files.FileFailure;

/** Where the samples in one folder are. It holds their questions; the Hessians stay on the disk. */
final class Catalogue {
  private final Path folder;
  private final SegmentFormat format;
  private final Map<Question.Shelf, List<Place>> shelves = new HashMap<>();
  private final Map<Path, Long> readUpTo = new HashMap<>();
  private final NavigableMap<Path, String> faults = new TreeMap<>();

  /** An intact entry, at an offset in a file. */
  record Place(Question question, double[] slack, Path file, long offset) {}

  Catalogue(Path folder, SegmentFormat format) {
    this.folder = folder;
    this.format = format;
  }

  /** Takes in what any process has written since the last call. */
  void refresh() {
    if (!Files.isDirectory(folder)) {
      return;
    }
    NavigableSet<Path> files = new TreeSet<>();
    try (DirectoryStream<Path> listing =
        Files.newDirectoryStream(folder, "*" + SegmentWriter.SUFFIX)) {
      listing.forEach(files::add);
    } catch (IOException e) {
      throw FileFailure.reading(folder, e);
    } catch (DirectoryIteratorException e) {
      throw FileFailure.reading(folder, new IOException(e.getMessage(), e));
    }
    for (Path file : files) {
      try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
        scan(file, in);
      } catch (IOException e) {
        faults.put(file, "cannot be read");
      }
    }
  }

  /** Returns an entry that answers the question, and of several the one that is asked the same. */
  Optional<Place> find(Question question) {
    Place found = null;
    for (Place place : shelves.getOrDefault(question.shelf(), List.of())) {
      if (place.question().matches(question, place.slack())) {
        found = place;
        if (place.question().matches(question, new double[place.slack().length])) {
          break;
        }
      }
    }
    return Optional.ofNullable(found);
  }

  /** Returns the sample at a place, unless its file has been harmed or removed meanwhile. */
  Optional<Sample> load(Place place) {
    byte[] bytes = new byte[format.entryBytes()];
    try (RandomAccessFile in = new RandomAccessFile(place.file().toFile(), "r")) {
      in.seek(place.offset());
      in.readFully(bytes);
    } catch (IOException e) {
      faults.put(place.file(), "cannot be read");
      return Optional.empty();
    }
    Optional<Sample> sample = format.decode(bytes).map(SegmentFormat.Entry::sample);
    if (sample.isEmpty()) {
      faults.put(place.file(), "is damaged");
    }
    return sample;
  }

  /** Returns what is wrong with each file that is not intact, as a predicate. */
  NavigableMap<Path, String> faults() {
    return faults;
  }

  private void scan(Path file, RandomAccessFile in) throws IOException {
    byte[] header = new byte[SegmentFormat.HEADER_BYTES];
    if (in.length() < header.length) {
      faults.put(file, "is cut short, unless another process has just begun it");
      return;
    }
    in.readFully(header);
    OptionalLong stated = format.statedLength(header);
    long length = in.length();
    long offset = readUpTo.getOrDefault(file, (long) header.length);
    byte[] bytes = new byte[offset < length ? format.entryBytes() : 0];
    in.seek(offset);
    for (; offset + format.entryBytes() <= length; offset += bytes.length) {
      in.readFully(bytes);
      add(format.decode(bytes), file, offset);
    }
    readUpTo.put(file, offset);
    if (stated.isEmpty()) {
      faults.put(file, "is damaged");
    } else if (length < stated.getAsLong()) {
      faults.put(file, "is cut short");
    } else if (offset < length) {
      faults.putIfAbsent(file, "ends in a torn sample, unless another process is still writing it");
    }
  }

  private void add(Optional<SegmentFormat.Entry> entry, Path file, long offset) {
    if (entry.isEmpty()) {
      faults.put(file, "is damaged");
      return;
    }
    Question question = entry.get().question();
    shelves
        .computeIfAbsent(question.shelf(), shelf -> new ArrayList<>())
        .add(new Place(question, entry.get().slack(), file, offset));
  }
}
