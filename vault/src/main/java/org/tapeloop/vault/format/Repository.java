package org.tapeloop.vault.format;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Stretch;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.store.ObjectStore;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/** Reads and writes the objects of one vault. What is read is checked against what points to it. Any thread may call it. */
public final class Repository {
    /**
     * The head as the store has it.
     *
     * @param head null if it is missing or damaged
     * @param version what a write to it has to name; null if it is missing
     */
    public record VersionedHead(
            @Nullable Head head, @Nullable String version) {}

    /** A commit, and the vault that it belongs to. */
    public record VaultsCommit(UUID vault, Commit commit) {}

    /** Is shown one object after another. */
    public interface Visitor {
        void visit(String name, long number) throws IOException;
    }

    private final ObjectStore store;
    private final Envelope envelope;
    private final ByteBufAllocator allocator;
    private final AtomicLong sentBytes = new AtomicLong();
    private final AtomicLong fetchedBytes = new AtomicLong();

    private volatile UUID vault = new UUID(0, 0);

    public Repository(ObjectStore store, @Nullable VaultKey key, ByteBufAllocator allocator) {
        this.store = store;
        this.allocator = allocator;
        envelope = new Envelope(store, key, allocator);
    }

    /** Says which vault the objects must belong to. It comes before all but the reading and writing of the head. */
    public void expect(UUID id) {
        vault = id;
    }

    public UUID vault() {
        return vault;
    }

    public ObjectStore store() {
        return store;
    }

    public long sentBytes() {
        return sentBytes.get();
    }

    public long fetchedBytes() {
        return fetchedBytes.get();
    }

    public VersionedHead head() throws IOException {
        ObjectStore.Fetched fetched = store.get(Head.NAME);
        if (fetched == null) {
            return new VersionedHead(null, null);
        }
        try {
            return new VersionedHead(
                    decode(Head.NAME, fetched, opened -> Head.decode(opened.vault(), opened.content())),
                    fetched.version());
        } catch (VaultException e) {
            e.requireLoss();
            return new VersionedHead(null, fetched.version());
        }
    }

    /** As {@link ObjectStore#replace}. */
    public @Nullable String replaceHead(Head head, @Nullable String version) throws IOException {
        ByteBuf sealed = seal(head.vault(), Head.NAME, head::encode);
        try {
            return store.replace(Head.NAME, sealed, version);
        } finally {
            sealed.release();
        }
    }

    /** Shows every copy of the objects of a kind, in any order. The visitor may delete what it is shown. */
    public void list(Kind kind, Visitor visitor) throws IOException {
        for (String folder : kind.folders()) {
            store.list(folder, name -> {
                OptionalLong number = Kind.numberOf(name.substring(folder.length()));
                if (number.isPresent()) {
                    visitor.visit(name, number.getAsLong());
                }
            });
        }
    }

    public Commit commit(long number) throws IOException {
        return read(Kind.COMMIT, number, in -> Commit.decode(number, in));
    }

    /** As {@link #commit}, for a reader that has no head to say which vault this is. */
    public VaultsCommit commitOfAnyVault(long number) throws IOException {
        return anyCopy(
                Kind.COMMIT,
                number,
                opened -> new VaultsCommit(opened.vault(), Commit.decode(number, opened.content())));
    }

    /** For each copy of a commit that is missing or damaged, a line that says so. */
    public List<String> lostCopies(long commit) throws IOException {
        return lostCopies(Kind.COMMIT, commit, in -> Commit.decode(commit, in));
    }

    /** Likewise of a state. */
    public List<String> lostCopies(State state) throws IOException {
        return lostCopies(Kind.STATE, state.number(), in -> State.decode(state.number(), in));
    }

    /** Likewise of a page that starts there. */
    public List<String> lostCopies(Position from, Ref page) throws IOException {
        return lostCopies(Kind.PAGE, page.number(), in -> Ref.decode(in, from, page.end(), page.level()));
    }

    private List<String> lostCopies(Kind kind, long number, Function<ByteBuf, ?> decoder) throws IOException {
        List<String> losses = new ArrayList<>();
        for (String name : kind.namesOf(number)) {
            try {
                Object unused = fetch(name, own(decoder));
            } catch (VaultException e) {
                losses.add(e.describeLoss());
            }
        }
        return losses;
    }

    public void put(Commit commit) throws IOException {
        write(Kind.COMMIT, commit.number(), commit::encode);
    }

    /** Stores again that copy of an object which is missing, from the other. */
    public void putBackCopy(Kind kind, long number) throws IOException {
        byte[] content = read(kind, number, ByteBufUtil::getBytes);
        for (String name : kind.namesOf(number)) {
            ObjectStore.Fetched there = store.get(name);
            if (there == null) {
                write(name, out -> out.writeBytes(content));
            } else {
                there.bytes().release();
            }
        }
    }

    public State state(long number) throws IOException {
        return read(Kind.STATE, number, in -> State.decode(number, in));
    }

    public void put(State state) throws IOException {
        write(Kind.STATE, state.number(), state::encode);
    }

    /** The references in a page that starts there. */
    public List<Ref> page(Position from, Ref page) throws IOException {
        return read(Kind.PAGE, page.number(), in -> Ref.decode(in, from, page.end(), page.level()));
    }

    public void putPage(long number, List<Ref> refs) throws IOException {
        write(Kind.PAGE, number, out -> Ref.encode(refs, out));
    }

    /** The records from there to the reference's end. The caller closes them. */
    public Stretch segment(Position from, Ref segment) throws IOException {
        return read(Kind.SEGMENT, segment.number(), in -> {
            Position start = Fields.readPosition(in);
            int count = in.readInt();
            long wanted = segment.end().objects() - from.objects();
            if (!start.equals(from) || count < wanted || count > Stretch.MAX_OBJECTS) {
                throw new IllegalArgumentException("it holds other objects than it should");
            }
            ByteBuffer table = ByteBuffer.wrap(ByteBufUtil.getBytes(in.readSlice(count * Stretch.ENTRY_BYTES)));
            Stretch whole = Stretch.of(from, table, in.slice());
            if (!whole.position(segment.end().objects()).equals(segment.end())) {
                throw new IllegalArgumentException("it does not end where it should");
            }
            return whole.part(from.objects(), segment.end().objects());
        });
    }

    /** The stretch stays the caller's. */
    public void putSegment(long number, Stretch stretch) throws IOException {
        Consumer<ByteBuf> table = out -> {
            Fields.writePosition(out, stretch.from());
            out.writeInt(stretch.table().remaining() / Stretch.ENTRY_BYTES).writeBytes(stretch.table());
        };
        write(Kind.SEGMENT, number, table, stretch.records());
    }

    private <T> T anyCopy(Kind kind, long number, Function<Envelope.Opened, T> decoder) throws IOException {
        VaultException loss = null;
        for (String name : kind.namesOf(number)) {
            try {
                return fetch(name, decoder);
            } catch (VaultException e) {
                e.requireLoss();
                loss = loss == null ? e : loss.advising("its mirror is lost too");
            }
        }
        throw requireNonNull(loss);
    }

    private <T> T read(Kind kind, long number, Function<ByteBuf, T> decoder) throws IOException {
        return anyCopy(kind, number, own(decoder));
    }

    private <T> Function<Envelope.Opened, T> own(Function<ByteBuf, T> decoder) {
        return opened -> {
            if (!opened.vault().equals(vault)) {
                throw new IllegalArgumentException("it belongs to another vault");
            }
            return decoder.apply(opened.content());
        };
    }

    private <T> T fetch(String name, Function<Envelope.Opened, T> decoder) throws IOException {
        ObjectStore.Fetched fetched = store.get(name);
        if (fetched == null) {
            throw new VaultException(Problem.LOST, store, "has lost its object " + name);
        }
        return decode(name, fetched, decoder);
    }

    private <T> T decode(String name, ObjectStore.Fetched fetched, Function<Envelope.Opened, T> decoder)
            throws IOException {
        Envelope.Opened opened;
        try {
            fetchedBytes.addAndGet(fetched.bytes().readableBytes());
            opened = envelope.open(name, fetched.bytes());
        } finally {
            fetched.bytes().release();
        }
        try {
            return decoder.apply(opened);
        } catch (IndexOutOfBoundsException e) {
            throw envelope.damaged(name, "it ends too soon");
        } catch (IllegalArgumentException e) {
            throw envelope.damaged(name, Causes.of(e));
        } finally {
            opened.content().release();
        }
    }

    private void write(Kind kind, long number, Consumer<ByteBuf> encoder, ByteBuf... more) throws IOException {
        for (String name : kind.namesOf(number)) {
            write(name, encoder, more);
        }
    }

    private void write(String name, Consumer<ByteBuf> encoder, ByteBuf... more) throws IOException {
        ByteBuf sealed = seal(vault, name, encoder, more);
        try {
            store.put(name, sealed);
            sentBytes.addAndGet(sealed.readableBytes());
        } finally {
            sealed.release();
        }
    }

    private ByteBuf seal(UUID id, String name, Consumer<ByteBuf> encoder, ByteBuf... more) throws IOException {
        ByteBuf first = allocator.directBuffer();
        try {
            encoder.accept(first);
            return envelope.seal(
                    id, name, Stream.concat(Stream.of(first), Stream.of(more)).toArray(ByteBuf[]::new));
        } finally {
            first.release();
        }
    }
}
