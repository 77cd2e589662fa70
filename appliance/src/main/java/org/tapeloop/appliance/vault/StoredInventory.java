package org.tapeloop.appliance.vault;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.CartridgeFolders;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.tape.disk.FileState;
import org.tapeloop.text.Choices;
import org.tapeloop.vault.Inventory;

/**
 * A data folder's identity and inventory as a vault keeps them. They are read again only when their files have changed.
 * A cartridge's place is a line such as {@code medium=LTO-4 place=262144 source=131072 label=readable}.
 */
final class StoredInventory implements Inventory.Source {
    private final DataFolder folder;

    private List<@Nullable FileState> files = List.of();
    private boolean settled;
    private @Nullable Inventory known;

    StoredInventory(DataFolder folder) {
        this.folder = folder;
    }

    @Override
    public Inventory read(boolean exact) throws IOException {
        Path identity = folder.path().resolve(DataFolder.IDENTITY);
        List<@Nullable FileState> now =
                Arrays.asList(FileState.of(folder.path().resolve(DataFolder.DATABASE)), FileState.of(identity));
        if (known == null || exact || !now.equals(files) || !settled) {
            Map<String, String> places = new HashMap<>();
            folder.database().load().forEach(cartridge -> places.put(cartridge.barcode(), format(cartridge)));
            Inventory read = new Inventory(Files.readString(identity), places);
            known = read.equals(known) ? known : read;
            // Two changes within one tick of the file system's clock look like one, so a change is read twice.
            settled = now.equals(files);
            files = now;
        }
        return requireNonNull(known);
    }

    @Override
    public Collection<String> folders() throws IOException {
        return CartridgeFolders.in(folder.path()).labels();
    }

    private static String format(Placement cartridge) {
        return "medium=" + cartridge.kind().name()
                + " place=" + cartridge.place().id()
                + (cartridge.source() == null
                        ? ""
                        : " source=" + cartridge.source().id())
                + " label=" + Choices.nameOf(cartridge.label())
                + (cartridge.writeProtected() ? " protected=yes" : "")
                + (cartridge.exported() ? " exported=yes" : "");
    }

    static Placement parse(String label, String text) {
        Map<String, String> words = new HashMap<>();
        Stream.of(text.split(" "))
                .map(word -> word.split("=", 2))
                .forEach(pair -> words.put(pair[0], pair[pair.length - 1]));
        return new Placement(
                label,
                Media.kindOf(words.getOrDefault("medium", "")),
                Element.ofId(Integer.parseInt(words.get("place"))),
                words.containsKey("source") ? Element.ofId(Integer.parseInt(words.get("source"))) : null,
                words.containsKey("protected"),
                words.containsKey("exported"),
                Choices.parse(LabelState.class, words.getOrDefault("label", "")));
    }
}
