package org.tapeloop.appliance.state;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Plurals;

/**
 * Compares the inventory with the cartridges' folders, which people copy in, rename and remove. A cartridge with a new
 * folder is put on the shelf. So is one whose folder has gone, so that hosts are not offered it. It returns to its cell
 * when its folder is back, since the folder may have been missing only during a restore.
 */
public final class InventoryCheck {
    private static final int MAX_NAMED = 10;
    private static final Logger LOG = LoggerFactory.getLogger(InventoryCheck.class);

    private final StoredLibrary library;
    private final CartridgeStore store;
    private final CartridgeFolders folders;
    private final List<String> warnings = new ArrayList<>();

    InventoryCheck(Path folder, StoredLibrary library, CartridgeStore store) throws IOException {
        this.library = library;
        this.store = store;
        folders = CartridgeFolders.in(folder);
        folders.misnamed().stream().limit(MAX_NAMED).forEach(name -> warnings.add(misnamed(name)));
    }

    /**
     * Updates the inventory before the library is served. Findings and failures are logged, and never stop the start.
     */
    public static void run(DataFolder folder, StoredLibrary library) {
        try {
            folder.reserve().refill();
            InventoryCheck found =
                    new InventoryCheck(folder.path(), library, folder.cartridges(UnpooledByteBufAllocator.DEFAULT));
            List<Placement> known = folder.database().load();
            List<Placement> gone = gone(found.folders, known);
            List<Placement> added = found.unknown(known);
            Blueprint blueprint = library.blueprint();
            List<Placement> back = back(found.folders, known).stream()
                    .filter(each -> blueprint.has(each.place()))
                    .toList();
            found.warnings.forEach(LOG::warn);
            folder.database()
                    .saveAll(Stream.of(gone.stream().map(Placement::setAside), back.stream(), added.stream())
                            .flatMap(changes -> changes)
                            .toList());
            if (!back.isEmpty()) {
                reportBack(back);
            }
            if (!gone.isEmpty()) {
                reportGone(folder, gone);
            }
            if (!added.isEmpty()) {
                LOG.warn(
                        "Found {} in {}, now on the shelf; tapeloop library insert LABEL puts one in",
                        name(added),
                        folder.cartridgesPath());
            }
        } catch (IOException e) {
            LOG.warn("The inventory may not agree with {}: {}", folder.cartridgesPath(), Causes.withPath(e));
        }
    }

    /**
     * The cartridges that are inside the library and have no folder. None is reported if there are no folders at all,
     * since their disk is then probably not mounted.
     */
    public static List<Placement> gone(CartridgeFolders folders, List<Placement> known) {
        return folders.labels().isEmpty()
                ? List.of()
                : known.stream()
                        .filter(each -> !each.isShelved() && !folders.labels().contains(each.barcode()))
                        .toList();
    }

    /** The cartridges that were set aside and have their folders again, each in its old cell if that is still empty. */
    public static List<Placement> back(CartridgeFolders folders, List<Placement> known) {
        Set<Element> taken = known.stream().map(Placement::place).collect(Collectors.toCollection(HashSet::new));
        List<Placement> back = new ArrayList<>();
        for (Placement cartridge : known) {
            Element cell = cartridge.source();
            if (cartridge.isShelved()
                    && cell != null
                    && !cell.isDrive()
                    && folders.labels().contains(cartridge.barcode())
                    && taken.add(cell)) {
                back.add(cartridge.putAt(cell));
            }
        }
        return back;
    }

    public static void reportBack(List<Placement> back) {
        LOG.warn("There is a folder again for {}, now back in the library", name(back));
    }

    /** Logs that these have been taken to the shelf. */
    public static void reportGone(DataFolder folder, List<Placement> gone) {
        LOG.warn(
                "{} has no folder for {}, now on the shelf; put the folder back, or run tapeloop cartridge delete LABEL",
                folder.cartridgesPath(),
                name(gone));
    }

    /** Such as {@code 2 cartridges (A, B)}. */
    public static String name(List<Placement> cartridges) {
        return cartridges.stream()
                .limit(MAX_NAMED)
                .map(Placement::barcode)
                .collect(Collectors.joining(
                        ", ",
                        Plurals.count(cartridges.size(), "cartridge") + " (",
                        cartridges.size() > MAX_NAMED ? " and more)" : ")"));
    }

    /** The cartridges that have a folder and are not among those known, on the shelf and in the order of their labels. */
    List<Placement> unknown(List<Placement> known) {
        Set<String> labels = known.stream().map(Placement::barcode).collect(Collectors.toSet());
        List<String> unknown = folders.labels().stream()
                .filter(label -> !labels.contains(label))
                .toList();
        int room = Math.max(0, Operator.MAX_CARTRIDGES - known.size());
        if (unknown.size() > room) {
            warnings.add("A library knows at most %d cartridges, so %s and those after it are left out"
                    .formatted(Operator.MAX_CARTRIDGES, unknown.get(room)));
        }
        return unknown.stream()
                .limit(room)
                .map(label -> new Placement(label, kindOf(label), Element.SHELF))
                .toList();
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** A damaged cartridge is listed too, with the kind that its label suggests, so that it can be salvaged. */
    private CartridgeKind kindOf(String label) {
        try {
            return Media.kindOf(store.describe(label).medium());
        } catch (IOException e) {
            warnings.add(Causes.withPath(e));
            return Media.kindOf(library.mediumFor(label).name());
        }
    }

    private static String misnamed(String name) {
        try {
            return "The folder %s is passed over, since that label is stored as %s; rename it to that"
                    .formatted(name, CartridgeStore.folderOf(name));
        } catch (IllegalArgumentException e) {
            return "A cartridge's folder is passed over, since " + Causes.of(e);
        }
    }
}
