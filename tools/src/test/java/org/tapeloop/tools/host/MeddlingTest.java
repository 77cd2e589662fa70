package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.ApplianceException;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.host.Answer;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.Futures;
import org.tapeloop.host.Inventory;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.host.Operation;
import org.tapeloop.host.Place;
import org.tapeloop.host.PlaceKind;
import org.tapeloop.host.Survey;
import org.tapeloop.host.UnitClient;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.LogicalObject;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.tape.disk.LocalDisk;

/**
 * A host writes, syncs and moves while somebody changes, replaces or removes a file of the data folder at a seeded point.
 * Whenever the host gets GOOD for a sync or a move, a copy of the files as they then are must hold it. After each
 * episode the library must come back with its names, by the cures that its messages name. {@code -Dtapeloop.episodes=N}
 * runs more.
 */
class MeddlingTest {
    private static final int EPISODES = Integer.getInteger("tapeloop.episodes", 40);
    private static final int STEPS = 12;
    private static final String TAPE = "TL0001L4";
    private static final String MOVED = "TL0002L4";
    private static final List<String> TARGETS = List.of(
            "library.db",
            "library.db",
            "identity.properties",
            "reserve",
            "lock",
            "cartridges/" + TAPE,
            "cartridges/" + TAPE + "/0.records",
            "cartridges/" + TAPE + "/0.records",
            "cartridges/" + TAPE + "/0.index",
            "cartridges/" + TAPE + "/manifest.a",
            "cartridges/" + TAPE + "/manifest.b");

    @TempDir
    private Path temporary;

    private int acknowledgedAfterMeddling;
    private int refused;

    @Test
    void whatWasAcknowledgedIsInTheFiles() throws Exception {
        for (int seed = 0; seed < EPISODES; seed++) {
            Episode episode = new Episode(seed);
            try {
                episode.run();
            } catch (Exception | AssertionError e) {
                throw new AssertionError("seed " + seed + ", " + episode.meddled, e);
            }
            Folders.delete(episode.root);
        }
        assertThat(refused).isPositive();
        assertThat(acknowledgedAfterMeddling).isPositive();
    }

    private final class Episode {
        private final Random random;
        private final Path root = temporary.resolve("episode");
        private final Path data = root.resolve("data");
        private final Path earlier = root.resolve("earlier");
        private final List<byte[]> unsynced = new ArrayList<>();
        private String meddled = "";
        private boolean writeFailed;

        /** A file that the meddler has put in another's place, and what it held. */
        private Path theirs;

        private byte[] theirContent;

        Episode(int seed) {
            random = new Random(seed * 0x9E37_79B9_7F4A_7C15L);
        }

        void run() throws Exception {
            Lab lab = start();
            List<String> names = lab.appliance.describe().subList(1, 4);
            InetSocketAddress hub =
                    (InetSocketAddress) lab.appliance.fibreAddress().orElseThrow();
            try (BuiltInHost host = BuiltInHost.attach(new LoopHostLink(hub, 0xE8), BuiltInHost.newPortName())) {
                work(LibraryClient.find(new Survey(host, Duration.ofMinutes(1)), null, note -> {}));
            } finally {
                stop(lab);
            }
            if (theirs != null) {
                assertThat(theirs).hasBinaryContent(theirContent);
            }
            try (Lab again = restart()) {
                assertThat(again.appliance.describe().subList(1, 4)).isEqualTo(names);
                assertThat(again.api("cartridge list").succeeded()).contains(MOVED, "TL0003L4");
            }
        }

        private Lab start() throws Exception {
            return new Lab(Lab.library(data, Topology.PRIVATE_LOOP));
        }

        private void stop(Lab lab) {
            try {
                lab.close();
            } catch (ApplianceException e) {
                assertThat(e).hasMessageContaining("could not write its buffer");
            }
        }

        private Lab restart() throws Exception {
            try {
                return start();
            } catch (ApplianceException e) {
                assertThat(e).hasMessageContaining("tapeloop library rebuild");
                Lab.Run.of("library", "rebuild", "--data", data.toString()).succeeded();
                return start();
            }
        }

        private void work(LibraryClient library) throws IOException {
            try (LibraryClient.Mount mount = library.mount(0, TAPE)) {
                UnitClient drive =
                        library.deviceOf(mount.drive(), library.inventory()).client("drive");
                write(drive);
                sync(drive);
                int meddleAt = random.nextInt(STEPS - 2);
                int copyAt = random.nextInt(meddleAt + 1);
                for (int step = 0; step < STEPS; step++) {
                    if (step == copyAt) {
                        keepCopies();
                    }
                    if (step == meddleAt) {
                        meddle();
                    }
                    switch (random.nextInt(4)) {
                        case 0 -> move(library);
                        case 1 -> sync(drive);
                        default -> write(drive);
                    }
                }
                write(drive);
                sync(drive);
                move(library);
            }
        }

        /** Not of the whole folder, where the journal's temporary file comes and goes. */
        private void keepCopies() throws IOException {
            for (String name : TARGETS) {
                if (!Files.exists(earlier.resolve(name))) {
                    Lab.copy(data.resolve(name), earlier.resolve(name));
                }
            }
        }

        /** A large block goes to the file at once, and a small one stays in the drive's buffer. */
        private void write(UnitClient drive) throws IOException {
            byte[] block = new byte[random.nextInt(3) == 0 ? 2_100_001 : 1 + random.nextInt(5000)];
            random.nextBytes(block);
            unsynced.add(block);
            writeFailed |= !send(drive, "0A 00 %06X 00".formatted(block.length), block);
        }

        private void sync(UnitClient drive) throws IOException {
            writeFailed |= !send(drive, "10 00 000001 00", new byte[0]);
            if (!writeFailed) {
                assertOnTape();
            }
            count(!writeFailed);
            unsynced.clear();
        }

        private boolean send(UnitClient drive, String cdb, byte[] out) throws IOException {
            try (Answer answer =
                    Futures.await(drive.sendOnce(new Operation(cdb, Cdb.parse(cdb), 0), Unpooled.wrappedBuffer(out)))) {
                return answer.succeeded();
            }
        }

        private void assertOnTape() throws IOException {
            Path copy = root.resolve("check");
            Lab.copy(data.resolve("cartridges/" + TAPE), copy.resolve(TAPE));
            try (Cartridge cartridge =
                    new CartridgeStore(new LocalDisk(copy), UnpooledByteBufAllocator.DEFAULT, random).open(TAPE)) {
                Partition tape = cartridge.partition(0);
                long at = tape.end().objects() - 1 - unsynced.size();
                for (byte[] block : unsynced) {
                    LogicalObject read = tape.read(at++, 0).get(0);
                    assertThat(read).isInstanceOf(LogicalObject.Block.class);
                    assertThat(Arrays.equals(ByteBufUtil.getBytes(((LogicalObject.Block) read).data()), block))
                            .isTrue();
                    read.release();
                }
                assertThat(tape.read(at, 0).get(0)).isInstanceOf(LogicalObject.Filemark.class);
            }
            Folders.delete(copy);
        }

        private void move(LibraryClient library) throws IOException {
            Inventory inventory = library.inventory();
            Place from = inventory.holderOf(MOVED);
            Place to = inventory.get(PlaceKind.SLOT, from.number() + 2);
            try {
                library.move(from, to, inventory);
            } catch (IOException e) {
                assertThat(e).hasMessageContaining("4/40/01");
                count(false);
                return;
            }
            count(true);
            Path copy = Files.createDirectory(root.resolve("check"));
            Files.copy(data.resolve("library.db"), copy.resolve("library.db"));
            try (DataFolder stored = DataFolder.open(copy, () -> {})) {
                assertThat(stored.database().load())
                        .filteredOn(each -> each.barcode().equals(MOVED))
                        .extracting(Placement::place)
                        .containsExactly(Element.cell(to.number() - 1));
            }
            Folders.delete(copy);
        }

        private void count(boolean acknowledged) {
            assertThat(acknowledged || !meddled.isEmpty())
                    .as("nothing fails by itself")
                    .isTrue();
            refused += acknowledged ? 0 : 1;
            acknowledgedAfterMeddling += acknowledged && !meddled.isEmpty() ? 1 : 0;
        }

        private void meddle() throws IOException {
            String name = TARGETS.get(random.nextInt(TARGETS.size()));
            Path file = data.resolve(name);
            Path old = earlier.resolve(name);
            boolean folder = Files.isDirectory(file);
            String how = List.of("remove", "replace", "overwrite", "cut", "wipe a part of")
                    .get(random.nextInt(folder ? 2 : 5));
            meddled = how + " " + name;
            if (how.equals("remove")) {
                Files.move(file, root.resolve("removed"));
            } else if (folder) {
                Files.move(file, root.resolve("removed"));
                Lab.copy(old, file);
                theirs = file.resolve("0.records");
            } else if (how.equals("replace")) {
                Files.move(old, file, StandardCopyOption.ATOMIC_MOVE);
                // The reserve and the lock hold nothing of anybody's.
                theirs = name.contains(".") ? file : null;
            } else {
                byte[] content = Files.readAllBytes(how.equals("overwrite") ? old : file);
                int at = random.nextInt(content.length + 1);
                if (how.equals("cut")) {
                    content = Arrays.copyOf(content, at);
                } else if (!how.equals("overwrite")) {
                    Arrays.fill(content, at & -4096, Math.min(content.length, (at & -4096) + 4096), (byte) 0);
                }
                Files.write(file, content);
                // The clock may not have ticked since the library's last write.
                Files.setLastModifiedTime(file, FileTime.fromMillis(0));
            }
            theirContent = theirs == null ? null : Files.readAllBytes(theirs);
        }
    }
}
