package org.mortensen.internal.estimation.results;

import com.google.gson.stream.JsonReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.fit.valuefile.ValueFile;
import org.mortensen.internal.support.files.AtomicFiles;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.run.BadInputException;

/**
 * The results of one run, on their way into a folder. Nothing there changes before {@link #commit},
 * and afterwards nothing of an earlier run is left. Other people's files are never touched.
 */
public final class ResultFolder implements AutoCloseable {
  public static final String ESTIMATE = "estimate.csv";
  public static final String SMOOTHED = "smoothed.csv";
  public static final String SMOOTHED_STD = "smoothed-std.csv";
  public static final String FORECAST = "forecast.csv";
  public static final String SUMMARY = "summary.json";
  public static final String REPORT = "report.html";
  public static final String VALUE = "value.mvf";
  public static final String FIGURES = "figures";

  private static final List<String> FIXED =
      List.of(ESTIMATE, SMOOTHED, SMOOTHED_STD, FORECAST, VALUE, REPORT, SUMMARY);

  private final Path folder;
  private final AtomicFiles files = new AtomicFiles();
  private final List<String> staged = new ArrayList<>();

  public ResultFolder(Path folder) {
    this.folder = folder;
  }

  /** Fails now if results could not be written later. It creates nothing that stays. */
  public static void requireWritable(Path folder) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    try {
      if (!Files.isDirectory(existing)) {
        throw new NotDirectoryException(existing.toString());
      }
      Files.delete(Files.createFile(existing.resolve(".mortensen-" + System.nanoTime() + ".tmp")));
    } catch (IOException e) {
      throw FileFailure.writing(folder, e);
    }
    for (String name : FIXED) {
      if (Files.isDirectory(folder.resolve(name))) {
        throw FileFailure.writing(folder.resolve(name), new IOException("Is a directory"));
      }
    }
  }

  /** Fails if results in the folder would take the place of a file that the run reads. */
  public static void requireApart(Path folder, Path input) {
    for (String name : FIXED) {
      try {
        Path result = folder.resolve(name);
        if (Files.exists(result) && Files.exists(input) && Files.isSameFile(result, input)) {
          throw new BadInputException(
              input + ": the results would overwrite this file. Choose another folder for them.");
        }
      } catch (IOException e) {
        throw FileFailure.reading(input, e);
      }
    }
  }

  /** Stages the tables and the value function, as far as the run has them. */
  public void stage(Estimation run) {
    ResultTexts.tables(run).forEach(this::stageText);
    valueFile(run).ifPresent(file -> stage(VALUE, file::writeTo));
  }

  public void stage(String name, AtomicFiles.Bytes content) {
    files.stage(folder.resolve(name), content);
    staged.add(name);
  }

  public void stageText(String name, AtomicFiles.Text content) {
    files.stageText(folder.resolve(name), content);
    staged.add(name);
  }

  /** Returns the run's polynomial in the form that is stored, if it fitted one. */
  public static Optional<ValueFile> valueFile(Estimation run) {
    return run.polynomial()
        .map(
            fit -> new ValueFile(run.model().variables().states(), run.model().fingerprint(), fit));
  }

  /** Puts the staged files in place, the summary last, and returns their names. */
  public List<String> commit(Summary summary) {
    List<String> stale = new ArrayList<>(FIXED);
    stale.addAll(earlierFigures());
    staged.add(SUMMARY);
    stale.removeAll(staged);
    files.stageText(folder.resolve(SUMMARY), out -> summary.write(out, staged));
    files.commit();
    stale.forEach(this::delete);
    if (stale.stream().anyMatch(ResultFolder::isFigure)) {
      // This fails, as it should, unless the folder is empty now.
      var unused = folder.resolve(FIGURES).toFile().delete();
    }
    return List.copyOf(staged);
  }

  @Override
  public void close() {
    files.close();
  }

  private void delete(String name) {
    try {
      Files.deleteIfExists(folder.resolve(name));
    } catch (IOException e) {
      throw FileFailure.writing(folder.resolve(name), e);
    }
  }

  /** Figures have no fixed names, so the earlier summary tells ours from the user's. */
  private List<String> earlierFigures() {
    List<String> names = new ArrayList<>();
    if (!Files.isDirectory(folder.resolve(FIGURES), LinkOption.NOFOLLOW_LINKS)) {
      return names;
    }
    try (JsonReader json = new JsonReader(Files.newBufferedReader(folder.resolve(SUMMARY)))) {
      json.beginObject();
      while (!json.nextName().equals(Summary.FILES)) {
        json.skipValue();
      }
      for (json.beginArray(); json.hasNext(); ) {
        names.add(json.nextString());
      }
    } catch (IOException | IllegalStateException notOurSummary) {
      return List.of();
    }
    return names.stream().filter(ResultFolder::isFigure).toList();
  }

  private static boolean isFigure(String name) {
    return name.matches(FIGURES + "/[\\w.-]+\\.(svg|png)");
  }
}
