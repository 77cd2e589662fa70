package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tapeloop.tape.cartridge.Backing;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.disk.Disk;
import org.tapeloop.vault.Biography.Content;

/** Does one seeded thing after another to a machine's cartridges, and checks all that it reads against their biographies. */
final class Host {
    static final List<String> LABELS = List.of("A", "B", "C");

    final Machine machine;
    final Map<String, Biography> biographies = new TreeMap<>();

    boolean busy;

    private final RandomGenerator random;

    /** Folders that were copied while they had all their records, and what they held. */
    private final Map<String, Copy> copies = new HashMap<>();

    private record Copy(Map<String, byte[]> files, Content content) {}

    /** {@code contents} are those of the cartridges that the machine has. */
    Host(Machine machine, Map<String, Content> contents, RandomGenerator random) {
        this.machine = machine;
        this.random = random;
        LABELS.forEach(label -> biographies.put(label, new Biography(contents.get(label))));
    }

    void act() {
        String label = LABELS.get(random.nextInt(random.nextBoolean() ? 1 : LABELS.size()));
        busy = true;
        try {
            act(label, biographies.get(label));
        } catch (IOException e) {
            // As after a write error, the host unloads the tape, and later finds out what is on it.
            Biography biography = biographies.get(label);
            if (biography.now() != null && !machine.loaded.isEmpty()) {
                try {
                    machine.unload(label);
                } catch (IOException alsoFailed) {
                    e.addSuppressed(alsoFailed);
                }
            }
        } finally {
            busy = false;
        }
    }

    /** Reads everything, which must work. */
    void checkAll() throws IOException {
        for (String label : LABELS) {
            Biography biography = biographies.get(label);
            if (exists(label, biography)) {
                Cartridge cartridge = load(label, biography);
                assertThat(Content.of(cartridge)).as(label).isEqualTo(biography.now());
                machine.unload(label);
                biography.became(biography.now(), biography.now().lengths());
            }
        }
    }

    private void act(String label, Biography biography) throws IOException {
        if (!exists(label, biography)) {
            biography.mayBecome(Content.BLANK, List.of(0));
            machine.create(label);
            biography.became(Content.BLANK, List.of(0));
            return;
        }
        Cartridge cartridge = load(label, biography);
        Content now = biography.now();
        int number = random.nextInt(cartridge.partitionCount());
        Partition partition = cartridge.partition(number);
        List<String> objects = now.partitions().get(number);
        int at = random.nextInt(objects.size() + 1);
        int choice = random.nextInt(100);
        if (choice < 40) {
            List<String> more = someObjects();
            Content next = now.with(
                    number, Stream.concat(objects.stream(), more.stream()).toList());
            change(biography, cartridge, next, synced(cartridge), () -> Tapes.append(partition, more));
        } else if (choice < 58) {
            change(biography, cartridge, now, synced(cartridge), partition::sync);
        } else if (choice < 66) {
            List<Integer> synced = new ArrayList<>(synced(cartridge));
            synced.set(number, at);
            change(biography, cartridge, now.with(number, objects.subList(0, at)), synced, () -> partition.erase(at));
        } else if (choice < 80) {
            List<String> read = Tapes.read(partition, at, 1 + random.nextInt(20));
            assertThat(read).as("%s from %d", label, at).isEqualTo(objects.subList(at, at + read.size()));
        } else if (choice < 85) {
            space(partition, objects);
        } else if (choice < 87) {
            int count = 1 + random.nextInt(2);
            Content blank = new Content(Collections.nCopies(count, List.of()), now.loads());
            change(
                    biography,
                    cartridge,
                    blank,
                    blank.lengths(),
                    () -> cartridge.format(Collections.nCopies(count, 1L << 29)));
        } else if (choice < 90) {
            change(
                    biography,
                    cartridge,
                    new Content(now.partitions(), now.loads() + 1),
                    synced(cartridge),
                    () -> cartridge.setMemory(cartridge.memory().withAnotherLoad()));
        } else {
            machine.unload(label);
            biography.became(now, now.lengths());
            operate(label, biography);
        }
    }

    /** What an operator does to a cartridge that is not loaded. A crash would leave a copy half made, so none comes then. */
    private void operate(String label, Biography biography) throws IOException {
        int choice = random.nextInt(10);
        if (choice == 0) {
            biography.mayBecome(null, List.of());
            machine.disk.delete(label);
            machine.place(label, null);
            machine.cartridges.recount(label);
            biography.became(null, List.of());
        } else if (choice < 4 && machine.cartridges.holding(label).missingBytes() == 0) {
            copies.put(label, new Copy(Tapes.files(machine.disk, label), biography.now()));
        } else if (choice < 7 && copies.containsKey(label) && !machine.isDead()) {
            machine.disk.stopAfter(Integer.MAX_VALUE);
            machine.disk.failOnceAfter(Integer.MAX_VALUE);
            Copy copy = copies.get(label);
            machine.disk.delete(label);
            Tapes.put(machine.disk, label, copy.files());
            biography.became(copy.content(), copy.content().lengths());
        } else if (choice == 7 && !machine.isDead()) {
            relabel(label, biography);
        } else {
            machine.place(label, "cell " + random.nextInt(1000));
        }
    }

    /** Renames the folder, if another label is free. */
    private void relabel(String label, Biography biography) throws IOException {
        for (String other : LABELS) {
            Biography heir = biographies.get(other);
            if (heir.now() == null && !heir.isInDoubt()) {
                machine.disk.stopAfter(Integer.MAX_VALUE);
                machine.disk.failOnceAfter(Integer.MAX_VALUE);
                machine.disk.rename(label, other);
                machine.disk.sync(List.of(Disk.ROOT));
                machine.place(label, null);
                machine.place(other, "shelf");
                heir.inherit(biography);
                biography.became(null, List.of());
                machine.cartridges.recount(label);
                machine.cartridges.recount(other);
                return;
            }
        }
    }

    private void space(Partition partition, List<String> objects) throws IOException {
        List<Integer> marks = IntStream.range(0, objects.size())
                .filter(at -> objects.get(at).equals(Tapes.FILEMARK))
                .boxed()
                .toList();
        if (!marks.isEmpty()) {
            int mark = random.nextInt(marks.size());
            assertThat(partition.behindFilemark(mark + 1).objects()).isEqualTo(marks.get(mark) + 1L);
        }
    }

    /** Settles a creation or deletion that a crash has cut short. */
    private boolean exists(String label, Biography biography) throws IOException {
        boolean exists = machine.cartridges.contains(label);
        if (exists && biography.now() == null) {
            machine.disk.sync(List.of(Disk.ROOT));
            machine.place(label, "shelf");
            biography.became(Content.BLANK, List.of(0));
        } else if (!exists) {
            assertThat(biography.now() == null || biography.isInDoubt())
                    .as("%s has vanished", label)
                    .isTrue();
            machine.place(label, null);
            biography.became(null, List.of());
        }
        return exists;
    }

    private Cartridge load(String label, Biography biography) throws IOException {
        boolean fresh = !machine.loaded.containsKey(label);
        Cartridge cartridge = machine.load(label);
        if (fresh) {
            for (int number = 0; number < cartridge.partitionCount(); number++) {
                // A load that could not keep an unsynced end leaves it for the next.
                Position end = cartridge.partition(number).end();
                if (machine.disk.state(label + "/" + number + ".records").size() > end.offset()) {
                    throw new IOException("the load is tried again");
                }
            }
            // As a drive counts the load. That also makes what the load has found durable.
            cartridge.setMemory(cartridge.memory());
            biography.recovered(synced(cartridge), cartridge.memory().loadCount());
        }
        return cartridge;
    }

    private static void change(
            Biography biography, Cartridge cartridge, Content next, List<Integer> synced, Backing.Finisher change)
            throws IOException {
        biography.mayBecome(next, synced);
        change.sync();
        biography.became(next, synced(cartridge));
    }

    private static List<Integer> synced(Cartridge cartridge) {
        return IntStream.range(0, cartridge.partitionCount())
                .mapToObj(number -> (int) cartridge.partition(number).synced().objects())
                .toList();
    }

    /** Few lengths, so that a tape which is written again often has its records at the same offsets. */
    private List<String> someObjects() {
        return Stream.generate(() -> random.nextInt(5) == 0
                        ? Tapes.FILEMARK
                        : HexFormat.of().toHexDigits(random.nextLong()).repeat(random.nextInt(8) == 0 ? 50 : 6))
                .limit(1 + random.nextInt(10))
                .toList();
    }
}
