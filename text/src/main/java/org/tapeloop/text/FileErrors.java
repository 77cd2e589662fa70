package org.tapeloop.text;

import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;

/** Words for a failed file operation. The JDK's commonest exceptions carry a path and no reason. */
public final class FileErrors {
    private FileErrors() {}

    /** One line with the path, if the failure has one, and the reason. */
    public static String describe(Throwable failure) {
        if (failure instanceof FileSystemException named) {
            return (named.getFile() == null ? "" : named.getFile() + ": ") + reason(named);
        }
        return Objects.requireNonNullElseGet(failure.getMessage(), failure::toString);
    }

    /** The reason alone, with the cure where one is known. */
    public static String reason(FileSystemException failure) {
        if (failure instanceof AccessDeniedException) {
            return "permission denied; give the user " + System.getProperty("user.name")
                    + " access to it and to the folders above it";
        } else if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "something of that name is in the way";
        } else if (failure instanceof NotDirectoryException) {
            return "not a folder";
        } else if (failure instanceof DirectoryNotEmptyException) {
            return "the folder is not empty";
        }
        String reason = failure.getReason();
        return reason == null || reason.isEmpty()
                ? "the file system refused"
                : Character.toLowerCase(reason.charAt(0)) + reason.substring(1);
    }
}
