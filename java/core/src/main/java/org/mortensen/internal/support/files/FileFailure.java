package org.mortensen.internal.support.files;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Locale;
import org.mortensen.run.BadInputException;

/** Puts a failure of the file system into words: the file, the cause and what to change. */
public final class FileFailure {
  private FileFailure() {}

  public static BadInputException reading(Object file, IOException failure) {
    return new BadInputException(file + ": cannot be read: " + cause(failure), failure);
  }

  public static BadInputException writing(Object file, IOException failure) {
    return new BadInputException(file + ": cannot be written: " + cause(failure), failure);
  }

  private static String cause(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "there is no such file or folder. Check the path.";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission is denied. Change the permissions, or use another path.";
    }
    if (failure instanceof FileAlreadyExistsException || failure instanceof NotDirectoryException) {
      return failure.getMessage() + " is a file, where a folder is needed. Use another path.";
    }
    String reason =
        String.valueOf(
            failure instanceof FileSystemException f && f.getReason() != null
                ? f.getReason()
                : failure.getMessage());
    String lower = reason.toLowerCase(Locale.ROOT);
    if (lower.contains("space") || lower.contains("quota") || lower.contains("too large")) {
      return "the disk is full or a quota is used up ("
          + reason
          + "). Free some space, or use another folder. Nothing written earlier is lost.";
    }
    if (lower.contains("is a directory")) {
      return "it is a folder. Name a file.";
    }
    return reason + ". Check the path and the file system.";
  }
}
