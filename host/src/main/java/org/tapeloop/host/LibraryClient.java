package org.tapeloop.host;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A changer and its drives, as a host uses them together. */
public final class LibraryClient {
    private final Devices devices;
    private final Device device;
    private final ChangerClient changer;
    private final Consumer<String> notes;
    private @Nullable DriveMap map;

    /** A reserved drive with a tape that is ready. */
    public record Mount(TapeClient tape, Place drive) implements AutoCloseable {
        @Override
        public void close() {
            tape.close();
        }
    }

    private LibraryClient(Devices devices, Device device, Consumer<String> notes) {
        this.devices = devices;
        this.device = device;
        this.notes = notes;
        changer = new ChangerClient(device.client("changer"));
    }

    /**
     * Finds the library.
     *
     * @param wanted its changer's serial number, port name or address; null if there should be only one
     * @param notes hears, in lines for a user, what is done or assumed without having been asked for
     */
    public static LibraryClient find(Devices devices, @Nullable String wanted, Consumer<String> notes)
            throws IOException {
        Predicate<Device> fits = found -> found.isChanger() && (wanted == null || found.isCalled(wanted));
        List<Device> all = devices.await(found -> found.stream().anyMatch(fits));
        List<Device> choices = oneForEachLibrary(all.stream().filter(fits).toList());
        if (choices.size() == 1) {
            return new LibraryClient(devices, choices.get(0), notes);
        }
        if (choices.size() > 1) {
            throw new IOException(
                    "there are " + choices.size() + " libraries; choose with --library from " + list(choices));
        }
        List<Device> others = all.stream().filter(Device::isChanger).toList();
        throw new IOException(
                others.isEmpty()
                        ? "no library found"
                        : "there is no library " + wanted + "; choose from " + list(others));
    }

    /** A changer may be behind several of its drives. The partitions of one differ in their element addresses. */
    private static List<Device> oneForEachLibrary(List<Device> changers) throws IOException {
        Map<Object, Device> distinct = new LinkedHashMap<>();
        for (Device changer : changers) {
            boolean twin = !changer.serial().isEmpty()
                    && changers.stream()
                                    .filter(other -> other.serial().equals(changer.serial()))
                                    .count()
                            > 1;
            distinct.putIfAbsent(
                    twin ? List.of(changer.serial(), new ChangerClient(changer.client("changer")).layout()) : changer,
                    changer);
        }
        return List.copyOf(distinct.values());
    }

    private static String list(List<Device> changers) {
        return changers.stream().map(Device::toString).collect(Collectors.joining(", "));
    }

    public Device device() {
        return device;
    }

    public Inventory inventory() throws IOException {
        return changer.inventory();
    }

    /** The device of each drive element, by drive number, but for those that do not show up in time. */
    public Map<Integer, DriveMap.Match> drives(Inventory inventory) throws IOException {
        DriveMap drives = map(inventory);
        List<Device> found = devices.await(drives::isComplete);
        Map<Integer, DriveMap.Match> matches = new HashMap<>();
        for (Place element : inventory.of(PlaceKind.DRIVE)) {
            drives.match(element, found).ifPresent(match -> matches.put(element.number(), match));
        }
        return matches;
    }

    /** The device of one drive element. */
    public Device deviceOf(Place drive, Inventory inventory) throws IOException {
        DriveMap drives = map(inventory);
        DriveMap.Match match = drives.match(
                        drive, devices.await(found -> drives.match(drive, found).isPresent()))
                .orElseThrow(() -> new IOException(drives.whyMissing(drive)));
        if (match.evidence() == DriveMap.Evidence.ORDER) {
            notes.accept("the changer does not name its drives; taking " + match.device() + " for " + drive);
        }
        return match.device();
    }

    private DriveMap map(Inventory inventory) throws IOException {
        if (map == null) {
            map = new DriveMap(device, inventory.of(PlaceKind.DRIVE), changer.driveIdentifiers());
        }
        return map;
    }

    /** Moves a cartridge. A drive that holds it is unloaded first, unless another host has reserved that. */
    public void move(Place source, Place destination, Inventory inventory) throws IOException {
        if (!source.full()) {
            throw new IOException(source + " is empty");
        }
        if (destination.full()) {
            throw new IOException(destination + " already holds " + destination.cartridge());
        }
        if (source.kind() == PlaceKind.DRIVE && !source.accessible()) {
            try (TapeClient tape = reserve(source, inventory)) {
                takeOut(tape, source, destination);
            }
        } else {
            changer.move(source, destination);
        }
    }

    private void takeOut(TapeClient tape, Place drive, Place destination) throws IOException {
        if (!drive.accessible()) {
            tape.unload();
        }
        changer.move(drive, destination);
    }

    /**
     * Reserves a drive and makes its tape ready.
     *
     * @param number null for drive 0 or, with a barcode, the drive that holds that cartridge, or else an empty one that takes it
     * @param barcode the cartridge to load in place of what the drive holds; null to use what it holds
     */
    public Mount mount(@Nullable Integer number, @Nullable String barcode) throws IOException {
        Inventory inventory = inventory();
        Place holder = barcode == null ? null : inventory.holderOf(barcode);
        if (number != null || holder == null || holder.kind() == PlaceKind.DRIVE) {
            Place drive =
                    inventory.get(PlaceKind.DRIVE, number != null ? number : holder != null ? holder.number() : 0);
            return mountIn(drive, reserve(drive, inventory), barcode);
        }
        IOException failure = new IOException(
                "no drive is free for " + barcode + "; name one with --drive to put its cartridge away");
        for (Place drive : inventory.of(PlaceKind.DRIVE)) {
            Optional<TapeClient> tape =
                    drive.full() || drive.exception().isPresent() ? Optional.empty() : tryReserve(drive, inventory);
            try {
                if (tape.isPresent()) {
                    return mountIn(drive, tape.get(), barcode);
                }
            } catch (IllegalRequestException e) {
                // With mixed media, only the changer knows which drive takes which cartridge.
                failure = e;
            }
        }
        throw failure;
    }

    private Mount mountIn(Place drive, TapeClient tape, @Nullable String barcode) throws IOException {
        try {
            return new Mount(tape, prepare(tape, drive.number(), barcode));
        } catch (IOException | RuntimeException e) {
            tape.close();
            throw e;
        }
    }

    private TapeClient reserve(Place drive, Inventory inventory) throws IOException {
        return tryReserve(drive, inventory).orElseThrow(() -> new IOException(drive + " is reserved by another host"));
    }

    private Optional<TapeClient> tryReserve(Place drive, Inventory inventory) throws IOException {
        return TapeClient.reserve(deviceOf(drive, inventory).client(drive.toString()));
    }

    /** Reads the inventory again: until the drive was reserved, another host could change what is in it. */
    private Place prepare(TapeClient tape, int number, @Nullable String barcode) throws IOException {
        Inventory inventory = inventory();
        Place drive = inventory.get(PlaceKind.DRIVE, number);
        if (barcode != null && !inventory.holderOf(barcode).equals(drive)) {
            if (drive.full()) {
                Place home = inventory.homeOf(drive);
                takeOut(tape, drive, home);
                notes.accept("moved " + drive.cartridge() + " from " + drive + " to " + home);
                inventory = inventory();
            } else if (tape.hasTape()) {
                throw new IOException("the changer says that " + drive + " is empty, but the drive has a tape");
            }
            move(inventory.holderOf(barcode), inventory.get(PlaceKind.DRIVE, number), inventory);
            drive = inventory().holderOf(barcode);
            if (drive.kind() != PlaceKind.DRIVE || drive.number() != number) {
                throw new IOException("another host has moved " + barcode + " to " + drive);
            }
        }
        if (!drive.full()) {
            throw new IOException(drive + " is empty; load it with --cartridge LABEL");
        }
        if (!tape.hasTape()) {
            tape.load();
            if (!tape.hasTape()) {
                throw new IOException(drive + " does not load " + drive.cartridge());
            }
        }
        return drive;
    }
}
