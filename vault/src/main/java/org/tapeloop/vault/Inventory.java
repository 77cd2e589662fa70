package org.tapeloop.vault;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.tapeloop.vault.format.Commit;

/**
 * What a vault keeps of a library besides its cartridges. It does not look into the texts.
 *
 * @param places where each cartridge is, by its label
 */
public record Inventory(String identity, Map<String, String> places) {
    /** The library's own inventory. */
    public interface Source {
        /** Unless it has to be {@code exact}, it may miss the last moment's changes until the next call. */
        Inventory read(boolean exact) throws IOException;

        /** The labels of all cartridge folders, also those that the library has not taken in yet. */
        Collection<String> folders() throws IOException;
    }

    /** The entries of the catalog that turn an earlier inventory into this one. */
    Map<String, byte[]> changesSince(Inventory earlier) {
        Map<String, byte[]> changes = new HashMap<>();
        changes.put(Commit.IDENTITY, identity.getBytes(StandardCharsets.UTF_8));
        earlier.places.keySet().stream()
                .filter(label -> !places.containsKey(label))
                .forEach(label -> changes.put(Commit.PLACE + label, new byte[0]));
        places.forEach((label, place) -> {
            if (!place.equals(earlier.places.get(label))) {
                changes.put(Commit.PLACE + label, place.getBytes(StandardCharsets.UTF_8));
            }
        });
        return changes;
    }
}
