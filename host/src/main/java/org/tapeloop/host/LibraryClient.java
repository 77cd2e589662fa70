package org.tapeloop.host;

import static org.tapeloop.host.Futures.await;
import static org.tapeloop.host.Futures.success;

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

/** A changer and its drives, as a host uses them together. Its methods block until the clients have their answers. */
public final class LibraryClient {
    private final Devices devices;
    private final Device device;
    private final ChangerClient changer;
    private final Consumer<String> notes;
    private @Nullable DriveMap map;

    /** A reserved drive with a tape that is ready. */
    public record Mount(Reservation reservation, Place drive) implements AutoCloseable {
        public TapeClient tape() {
            return reservation.tape();
        }

        @Override
        public void close() {
            reservation.close();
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
     * @param notes is given a line for the user about each move or guess that the user did not ask for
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

    /** A changer may be reached through several drives, and counts once. Partitions share its serial number but not its addresses. */
    private static List<Device> oneForEachLibrary(List<Device> changers) throws IOException {
        Map<Object, Device> distinct = new LinkedHashMap<>();
        for (Device changer : changers) {
            boolean sharesSerial = !changer.serial().isEmpty()
                    && changers.stream()
                                    .filter(other -> other.serial().equals(changer.serial()))
                                    .count()
                            > 1;
            distinct.putIfAbsent(
                    sharesSerial
                            ? List.of(changer.serial(), await(new ChangerClient(changer.client("changer")).layout()))
                            : changer,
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
        return await(changer.inventory());
    }

    /** The device of each drive element, by drive number. A drive that is not found in time is left out. */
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
            map = new DriveMap(device, inventory.of(PlaceKind.DRIVE), await(changer.driveIdentifiers()));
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
            try (Reservation reservation = reserve(source, inventory)) {
                takeOut(reservation.tape(), source, destination);
            }
        } else {
            await(success(changer.move(source.address(), destination.address())));
        }
    }

    private void takeOut(TapeClient tape, Place drive, Place destination) throws IOException {
        if (!drive.accessible()) {
            await(success(tape.unload()));
        }
        await(success(changer.move(drive.address(), destination.address())));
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
            Optional<Reservation> reservation =
                    drive.full() || drive.exception().isPresent() ? Optional.empty() : tryReserve(drive, inventory);
            try {
                if (reservation.isPresent()) {
                    return mountIn(drive, reservation.get(), barcode);
                }
            } catch (IllegalRequestException e) {
                // With mixed media, only the changer knows which drive takes which cartridge.
                failure = e;
            }
        }
        throw failure;
    }

    private Mount mountIn(Place drive, Reservation reservation, @Nullable String barcode) throws IOException {
        try {
            return new Mount(reservation, prepare(reservation.tape(), drive.number(), barcode));
        } catch (IOException | RuntimeException e) {
            reservation.close();
            throw e;
        }
    }

    private Reservation reserve(Place drive, Inventory inventory) throws IOException {
        return tryReserve(drive, inventory).orElseThrow(() -> new IOException(drive + " is reserved by another host"));
    }

    private Optional<Reservation> tryReserve(Place drive, Inventory inventory) throws IOException {
        return Reservation.take(deviceOf(drive, inventory).client(drive.toString()));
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
            } else if (await(tape.hasTape())) {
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
        if (!await(tape.hasTape())) {
            await(success(tape.load()));
            if (!await(tape.hasTape())) {
                throw new IOException(drive + " does not load " + drive.cartridge());
            }
        }
        return drive;
    }
}
