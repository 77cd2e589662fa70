package org.tapeloop.appliance.cartridge;

import io.netty.buffer.PooledByteBufAllocator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tapeloop.appliance.journal.Action;
import org.tapeloop.appliance.journal.Entry;
import org.tapeloop.appliance.journal.Journal;
import org.tapeloop.appliance.library.Library;
import org.tapeloop.appliance.state.LabelSeries;
import org.tapeloop.appliance.state.LabelWarnings;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Intake;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DiskSpace;
import org.tapeloop.tape.disk.LocalDisk;
import org.tapeloop.tape.drive.Medium;
import org.tapeloop.text.Causes;

/** Brings new cartridges from a scratch folder into the library, all or none. One thread at a time may use it. */
record Arrivals(
        StoredLibrary stored,
        InventoryAccess inventory,
        CartridgeStore store,
        Path cartridgesPath,
        Scratch scratch,
        Journal journal) {
    Cartridges.Made createAll(Cartridges.Batch batch) throws IOException {
        List<String> labels = labelsOf(batch);
        String last = labels.get(labels.size() - 1);
        CartridgeSpec first = Library.blank(stored, labels.get(0), batch.medium(), batch.capacityBytes());
        if (batch.medium() == null && !stored.mediumFor(last).name().equals(first.medium())) {
            throw new IllegalArgumentException(
                    "%s and %s name different kinds of cartridge; put the number before the suffix, or give the medium"
                            .formatted(first.label(), last));
        }
        checkNew(labels);
        requireRoom(labels);
        Path folder = scratch.newFolder();
        try {
            build(folder, labels, first);
            install(folder, labels, first.medium(), batch.shelve(), label -> Entry.byOperator(Action.CREATED, label));
        } finally {
            scratch.remove(folder);
        }
        Set<String> wanted = Set.copyOf(labels);
        List<Placement> made = inventory.all().stream()
                .filter(cartridge -> wanted.contains(cartridge.barcode()))
                .toList();
        int onShelf = (int) made.stream().filter(Placement::isShelved).count();
        String warning = Stream.concat(
                        labelWarning(wanted).stream(),
                        isLoadable(first.medium())
                                ? Stream.empty()
                                : Stream.of(LabelWarnings.unloadable(first.medium(), made)
                                        .text()))
                .collect(Collectors.joining(". "));
        return new Cartridges.Made(
                first.label(),
                last,
                first.medium(),
                made.size() - onShelf,
                onShelf,
                warning.isEmpty() ? null : warning);
    }

    /** A batch gets no more room than a host would, so that the library can still write its own files afterwards. */
    private void requireRoom(List<String> labels) {
        long bytes = labels.size() * DiskSpace.CARTRIDGE_BYTES;
        DiskSpace space = store.space();
        space.measure();
        if (!space.isWithinLimit(bytes) || space.status().roomBytes() < bytes) {
            throw new OperatorRefusal(space.describe() + " has no room for " + range(labels));
        }
    }

    /** Makes blank cartridges of the same kind and size as {@code first}, in a scratch folder. */
    private static void build(Path folder, List<String> labels, CartridgeSpec first) throws IOException {
        try {
            new CartridgeStore(new LocalDisk(folder), PooledByteBufAllocator.DEFAULT, new SecureRandom())
                    .createMissing(labels.stream()
                            .map(label -> new CartridgeSpec(label, first.medium(), first.capacityBytes()))
                            .toList());
        } catch (IOException e) {
            // The store's own message names the scratch folder, which means nothing to a user.
            String reason = Causes.of(Objects.requireNonNullElse(e.getCause(), e));
            throw new IOException("cannot make " + range(labels) + ", so none was made: " + reason, e);
        }
    }

    private static String range(List<String> labels) {
        return labels.get(0) + " to " + labels.get(labels.size() - 1);
    }

    private List<String> labelsOf(Cartridges.Batch batch) throws IOException {
        String first = batch.first();
        if (first != null && batch.last() != null && batch.count() == null) {
            return LabelSeries.between(first, batch.last());
        }
        if (batch.last() != null || batch.count() == null) {
            throw new IllegalArgumentException("give either a count, or the first and the last label");
        }
        if (first != null) {
            return LabelSeries.counted(first, batch.count());
        }
        Medium medium =
                batch.medium() == null ? stored.driveModels().get(0).nativeMedium() : Media.named(batch.medium());
        return LabelSeries.ownAfter(inventory.all(), medium, batch.count());
    }

    /** Throws {@link OperatorRefusal} if a label or its folder is taken, or the library cannot know so many more. */
    void checkNew(List<String> labels) throws IOException {
        Intake.checkNew(inventory.all(), labels);
        for (String label : labels) {
            Library.requireNoFolder(store, label);
        }
    }

    /**
     * Moves whole cartridges out of {@code folder} and records them. If that fails, they go back. After a crash between the
     * two steps, the next start finds those that were moved, and puts them on the shelf.
     */
    void install(Path folder, List<String> labels, String medium, boolean shelve, Function<String, Entry> arrival)
            throws IOException {
        checkNew(labels);
        Set<String> moved = new HashSet<>();
        try {
            for (String label : labels) {
                move(label, folder, cartridgesPath);
                moved.add(label);
                journal.add(arrival.apply(label));
            }
            store.selfTest(); // which syncs the store's folder
            inventory.add(
                    labels,
                    Media.kindOf(medium),
                    shelve ? List.of() : inventory.blueprint().elements(ElementType.STORAGE));
        } catch (IOException | RuntimeException e) {
            // An operator may have inserted one by its folder meanwhile.
            inventory.all().forEach(cartridge -> moved.remove(cartridge.barcode()));
            for (String label : moved) {
                move(label, cartridgesPath, folder);
                journal.add(Entry.of(Instant.now(), Entry.LIBRARY, Action.DELETED, label));
            }
            store.selfTest();
            throw e;
        }
    }

    /** Moves a folder into or out of the store, which counts what it takes of the disk limit. */
    void move(String label, Path from, Path to) throws IOException {
        String name = CartridgeStore.folderOf(label);
        Files.move(from.resolve(name), to.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        store.recount(label);
    }

    /** Whether some drive of the library takes this kind of cartridge. */
    boolean isLoadable(String medium) {
        return stored.driveModels().stream()
                .anyMatch(model -> model.medium(medium).isPresent());
    }

    /** The first warning that hosts cannot tell one of these labels from another. */
    Optional<String> labelWarning(Set<String> labels) throws IOException {
        return inventory.labelWarnings().stream()
                .filter(warning -> warning.labels().stream().anyMatch(labels::contains))
                .findFirst()
                .map(LabelWarnings.Warning::text);
    }
}
