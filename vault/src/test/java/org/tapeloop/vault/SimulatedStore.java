package org.tapeloop.vault;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.tapeloop.vault.format.Head;
import org.tapeloop.vault.store.Digests;
import org.tapeloop.vault.store.ObjectStore;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/**
 * An object store in memory, for one thread. Each process reaches it through a {@link Client}, whose requests fail, lose
 * their replies, or time out and are carried out much later, as a seed decides.
 */
final class SimulatedStore {
    /** Is told of a request before it arrives, and may let other things happen first. */
    interface Observer {
        void before(Client client, String key);
    }

    final NavigableMap<String, byte[]> objects = new TreeMap<>();

    /** The requests that are still on their way. */
    private final List<Supplier<?>> late = new ArrayList<>();

    private final RandomGenerator random;
    private final ByteBufAllocator allocator;

    /** What a test has taken away, so that it may be written again. */
    final Set<String> lost = new HashSet<>();

    boolean refusesDeletions;
    Observer observer = (client, key) -> {};

    /** Hears of each object that a client has changed. */
    BiConsumer<Client, String> onChange = (client, key) -> {};

    /** Of a thousand requests. */
    int faults;

    /** A store that breaks its promises, to show that the simulation notices. */
    int dropsPuts;

    boolean ignoresVersions;

    long requests;

    SimulatedStore(RandomGenerator random, ByteBufAllocator allocator) {
        this.random = random;
        this.allocator = allocator;
    }

    /** Lets one of the late requests arrive, and says whether there was one. */
    boolean deliverOne() {
        if (late.isEmpty()) {
            return false;
        }
        Object unused = late.remove(random.nextInt(late.size())).get();
        return true;
    }

    Client client() {
        return new Client(true);
    }

    /** One that has no faults and that nobody observes. */
    Client inspector() {
        return new Client(false);
    }

    /** As in S3, the version follows from the content. */
    private static String versionOf(byte[] bytes) {
        return bytes == null ? null : HexFormat.of().formatHex(Digests.of("MD5", ByteBuffer.wrap(bytes)));
    }

    class Client implements ObjectStore {
        private final boolean faulty;

        /** Whether its process has died, so that nothing more comes from it. */
        BooleanSupplier dead = () -> false;

        Client(boolean faulty) {
            this.faulty = faulty;
        }

        @Override
        public Fetched get(String key) throws IOException {
            byte[] bytes = send(key, () -> objects.get(key));
            return bytes == null
                    ? null
                    : new Fetched(
                            allocator.directBuffer(bytes.length).writeBytes(bytes),
                            key.equals(Head.NAME) ? versionOf(bytes) : "");
        }

        @Override
        public void put(String key, ByteBuf bytes) throws IOException {
            byte[] copy = ByteBufUtil.getBytes(bytes);
            send(key, () -> {
                assertThat(objects.getOrDefault(key, copy) == copy || lost.contains(key))
                        .as("%s is written once", key)
                        .isTrue();
                return dropsPuts > 0 && random.nextInt(1000) < dropsPuts ? null : change(key, copy);
            });
        }

        @Override
        public String replace(String key, ByteBuf bytes, String version) throws IOException {
            byte[] copy = ByteBufUtil.getBytes(bytes);
            boolean checked = !ignoresVersions || version == null || version.startsWith("\"");
            Supplier<String> request =
                    () -> !checked || Objects.equals(version, versionOf(objects.get(key))) ? change(key, copy) : null;
            if (faulty && random.nextInt(1000) < faults) {
                String unused = send(key, request); // the client library tries again by itself when a reply is lost
            }
            return send(key, request);
        }

        @Override
        public void list(String folder, Visitor visitor) throws IOException {
            String after = folder + "/";
            while (true) {
                String from = after;
                List<String> page = send(
                        folder,
                        () -> objects.subMap(from, false, folder + "0", false).keySet().stream()
                                .limit(20)
                                .toList());
                if (page.isEmpty()) {
                    return;
                }
                for (String key : page) {
                    visitor.visit(key);
                    after = key;
                }
            }
        }

        @Override
        public void delete(String key) throws IOException {
            if (refusesDeletions) {
                throw new VaultException(Problem.REFUSED, this, "denies access");
            }
            send(key, () -> objects.remove(key));
        }

        @Override
        public void close() {}

        @Override
        public String toString() {
            return "simulated";
        }

        private String change(String key, byte[] bytes) {
            objects.put(key, bytes);
            onChange.accept(this, key);
            return key.equals(Head.NAME) ? versionOf(bytes) : "";
        }

        private <T> T send(String key, Supplier<T> request) throws VaultException {
            if (!faulty) {
                return request.get();
            } else if (dead.getAsBoolean()) {
                throw new VaultException(Problem.UNAVAILABLE, this, "is not asked by a dead process");
            }
            requests++;
            observer.before(this, key);
            if (!dead.getAsBoolean() && random.nextInt(1000) >= faults) {
                return request.get();
            }
            switch (random.nextInt(3)) {
                case 0 -> late.add(request);
                case 1 -> {
                    T unused = request.get();
                }
                default -> {}
            }
            throw new VaultException(Problem.UNAVAILABLE, this, "has failed or timed out");
        }
    }
}
