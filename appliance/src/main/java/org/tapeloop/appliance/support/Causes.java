package org.tapeloop.appliance.support;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Words for why something failed, without class names or a repeated path. */
public final class Causes {
    private Causes() {}

    public static String of(Throwable failure) {
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (failure instanceof FileAlreadyExistsException exists) {
            return exists.getFile() + " is in the way";
        }
        String text = failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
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
