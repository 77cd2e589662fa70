package org.tapeloop.tools.cartridge;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.cartridge.CartridgeService;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.tools.api.ApiClient;
import org.tapeloop.tools.api.StoppedLibrary;

/** Reaches a library's cartridges: in its data folder if it is stopped, and through its API if it runs. */
public final class CartridgeAccess {
    /** What a command does with them. */
    public interface Work<T> {
        T on(Cartridges library) throws IOException;
    }

    private CartridgeAccess() {}

    /** With no {@code data} folder, it asks the library that {@code api} names. */
    public static <T> T with(ApiClient api, @Nullable Path data, boolean mayMakeLibrary, Work<T> work)
            throws IOException {
        DataFolder folder = StoppedLibrary.openOrFindRunning(data, api, () -> {
            if (!mayMakeLibrary) {
                throw new OperatorRefusal("there is no library in " + data);
            }
        });
        if (folder == null) {
            return work.on(new RemoteCartridges(api));
        }
        try (folder;
                CartridgeService cartridges = CartridgeService.stopped(folder)) {
            return work.on(cartridges);
        }
    }
}
