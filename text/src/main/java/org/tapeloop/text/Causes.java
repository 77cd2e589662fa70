package org.tapeloop.text;

import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Words for why something failed, without class names. */
public final class Causes {
    private Causes() {}

    /** As {@link #of}, for a caller that does not know which file is concerned. */
    public static String withPath(Throwable failure) {
        return failure instanceof FileSystemException ? FileErrors.describe(failure) : of(failure);
    }

    /** The same, for a caller whose line has named this path already. */
    public static String withPath(Throwable failure, Path named) {
        boolean same = failure instanceof FileSystemException file
                && Stream.of(named, named.toAbsolutePath())
                        .anyMatch(path -> path.toString().equals(file.getFile()));
        return same ? of(failure) : withPath(failure);
    }

    /** For a caller whose line names the file, if one is concerned. */
    public static String of(Throwable failure) {
        if (failure instanceof FileAlreadyExistsException exists) {
            return exists.getFile() + " is in the way";
        }
        if (failure instanceof FileSystemException named) {
            return FileErrors.reason(named);
        }
        String text = failure.getMessage();
        if (text == null || text.isBlank()) {
            return failure.getCause() != null
                    ? of(failure.getCause())
                    : failure.getClass().getSimpleName();
        }
        String line = text.strip().lines().findFirst().orElseThrow();
        // The capital of a sentence goes, and that of an acronym or a file's name stays.
        boolean sentence = line.matches(".\\p{Ll}[^./ ]*( .*)?");
        return sentence ? Character.toLowerCase(line.charAt(0)) + line.substring(1) : line;
    }
}
