package org.tapeloop.appliance.state;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The folder has held a library, and its database is missing, empty, damaged or another library's. */
public final class LostDatabaseException extends IOException {
    LostDatabaseException(String line, @Nullable Throwable cause) {
        super(line, cause);
    }
}
