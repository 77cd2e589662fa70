package org.tapeloop.tools.api;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.DataFolder;

/** For the commands that work on a stopped library's data folder, and through the API of a running one. */
public final class StoppedLibrary {
    private StoppedLibrary() {}

    /**
     * Opens the folder {@code data}. Returns null if none is given or its library runs, and {@code api} then leads to the
     * library to ask.
     *
     * @param beforeMaking as for {@link DataFolder#open}
     */
    public static @Nullable DataFolder openOrFindRunning(@Nullable Path data, ApiClient api, Runnable beforeMaking)
            throws IOException {
        if (data == null) {
            return null;
        }
        try {
            return DataFolder.open(data, beforeMaking);
        } catch (DataFolder.InUseException e) {
            api.orAt(DataFolder.servedAt(data).orElseThrow(() -> e));
            return null;
        }
    }
}
