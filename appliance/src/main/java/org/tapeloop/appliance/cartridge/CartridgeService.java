package org.tapeloop.appliance.cartridge;

import io.netty.buffer.PooledByteBufAllocator;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.cartridge.Cartridges.Blank;
import org.tapeloop.appliance.cartridge.Cartridges.Cursor;
import org.tapeloop.appliance.cartridge.Cartridges.Findings;
import org.tapeloop.appliance.journal.Action;
import org.tapeloop.appliance.journal.Entry;
import org.tapeloop.appliance.journal.Journal;
import org.tapeloop.appliance.journal.LastWrite;
import org.tapeloop.appliance.library.Library;
import org.tapeloop.appliance.library.LibraryRequest;
import org.tapeloop.appliance.library.PlaceNames;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.state.LabelWarnings;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.Reserve;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.appliance.vault.StoppedVault;
import org.tapeloop.appliance.vault.VaultOptions;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.tape.cartridge.CartridgeFacts;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Salvaged;
import org.tapeloop.text.Causes;

/**
 * Carries out the cartridge operations on a data folder, whether its library is running or not. A cartridge is built or
 * removed in a scratch folder, so that it appears or goes in one rename. Any thread may call this.
 */
public final class CartridgeService implements Cartridges, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CartridgeService.class);
    private static final int MAX_IMPORTS = 4;
    private static final Duration IDLE_LIMIT = Duration.ofMinutes(5);

    /** With more, their manifests take seconds to read, so that is begun at the start and not when a status is asked for. */
    private static final int MANY_CARTRIDGES = 1000;

    private final StoredLibrary stored;
    private final InventoryAccess inventory;
    private final CartridgeStore store;
    private final Path cartridgesPath;
    private final Scratch scratch;
    private final Arrivals arrivals;
    private final Reserve reserve;
    private final Journal journal;
    private final Blueprint blueprint;
    private final Map<String, CartridgeImport> imports = new ConcurrentHashMap<>();

    /**
     * A cache of each cartridge's write protection, by label, because the console asks for all of them every second.
     */
    private final Map<String, Boolean> protections = new ConcurrentHashMap<>();

    /** What a stopped library's evicted records are read through. */
    private final Closeable vault;

    private volatile boolean closed;

    private CartridgeService(
            DataFolder folder, StoredLibrary stored, InventoryAccess inventory, CartridgeStore store, Closeable vault)
            throws IOException {
        this.stored = stored;
        this.inventory = inventory;
        this.store = store;
        this.vault = vault;
        cartridgesPath = folder.cartridgesPath();
        reserve = folder.reserve();
        scratch = new Scratch(folder.path());
        journal = folder.journal();
        blueprint = inventory.blueprint();
        arrivals = new Arrivals(stored, inventory, store, cartridgesPath, scratch, journal);
    }

    public static CartridgeService running(DataFolder folder, StoredLibrary stored, Library library)
            throws IOException {
        CartridgeService service =
                new CartridgeService(folder, stored, new RunningInventory(library), library.cartridges(), () -> {});
        List<Placement> cartridges = library.placements();
        if (cartridges.size() > MANY_CARTRIDGES) {
            Thread reader = new Thread(
                    () -> cartridges.stream().takeWhile(next -> !service.closed).forEach(service::wasProtected),
                    "protection-reader");
            reader.setDaemon(true);
            reader.start();
        }
        return service;
    }

    /** Makes the default library if the folder has none. */
    public static CartridgeService stopped(DataFolder folder) throws IOException {
        CartridgeStore store = folder.cartridges(PooledByteBufAllocator.DEFAULT);
        Closeable vault = VaultOptions.NONE.concern(folder.path()) ? StoppedVault.back(folder.path(), store) : () -> {};
        StoredLibrary stored = new LibraryRequest(null, Map.of(), null, List.of(), null, null)
                .findOrCreate(folder, PooledByteBufAllocator.DEFAULT);
        return new CartridgeService(folder, stored, new StoppedInventory(folder.database(), stored), store, vault);
    }

    @Override
    public List<Summary> list() throws IOException {
        Map<String, LastWrite> writes = journal.lastWrites(null);
        return inventory.all().stream()
                .map(cartridge -> summary(cartridge, writes))
                .toList();
    }

    @Override
    public List<Entry> history(@Nullable String label, long beforeId, long limit) throws IOException {
        return journal.newest(label, beforeId, limit);
    }

    /** One entry of {@link #list}. It does not open the cartridge, so the cartridge may be in a drive. */
    public Summary summary(String label) throws IOException {
        return summary(known(label), journal.lastWrites(label));
    }

    /** The labels of the write-protected cartridges. */
    public Set<String> protectedLabels() throws IOException {
        return inventory.all().stream()
                .filter(this::wasProtected)
                .map(Placement::barcode)
                .collect(Collectors.toSet());
    }

    private boolean wasProtected(Placement cartridge) {
        return protections.computeIfAbsent(cartridge.barcode(), label -> isProtected(cartridge));
    }

    private boolean isProtected(Placement cartridge) {
        try {
            return store.facts(cartridge.barcode()).writeProtected();
        } catch (IOException unreadable) {
            return false; // its summary says what is wrong
        }
    }

    @Override
    public Summary create(Blank blank) throws IOException {
        Ticket ticket = beginImport(blank);
        Summary made = finish(ticket.id(), label -> Entry.byOperator(Action.CREATED, label));
        return ticket.loadable()
                ? made
                : made.warned(LabelWarnings.unloadable(ticket.medium(), List.of(known(made.label())))
                        .text());
    }

    @Override
    public synchronized Made createAll(Batch batch) throws IOException {
        return arrivals.createAll(batch);
    }

    @Override
    public Detail show(String label) throws IOException {
        return borrow(
                label,
                cartridge -> new Detail(summary(label), cartridge.changeReference(), Inspection.partitions(cartridge)));
    }

    @Override
    public Findings verify(Cursor from) throws IOException {
        return borrow(from.label(), cartridge -> Inspection.verify(cartridge, from));
    }

    @Override
    public byte[] read(Cursor from) throws IOException {
        return borrow(from.label(), cartridge -> Inspection.read(cartridge, from));
    }

    @Override
    public Summary repair(String label) throws IOException {
        return borrow(label, cartridge -> {
            cartridge.repair();
            return summary(label);
        });
    }

    @Override
    public Salvaged salvage(String label) throws IOException {
        Salvaged salvaged = store.salvage(
                stored.blank(label, Media.named(requireUnloaded(label).kind().name())));
        journal.add(Entry.byOperator(Action.SALVAGED, label));
        return salvaged;
    }

    @Override
    public Summary protect(String label, boolean writeProtected) throws IOException {
        return borrow(label, cartridge -> {
            cartridge.setWriteProtected(writeProtected);
            protections.remove(label);
            journal.add(Entry.byOperator(writeProtected ? Action.PROTECTED : Action.UNPROTECTED, label));
            return summary(label);
        });
    }

    @Override
    public synchronized void delete(String label) throws IOException {
        if (isProtected(requireUnloaded(label))) {
            throw new OperatorRefusal(label + " is write-protected; run cartridge protect --off first");
        }
        // Remove it from the inventory first, so that no drive is asked to load a half-deleted folder.
        try {
            inventory.forget(label);
        } catch (IOException e) {
            if (!reserve.isUsedUp()) {
                throw e;
            }
            // The disk is full, so delete the cartridge's records to make room for the inventory's change. The
            // cartridge cannot be loaded after this.
            store.dropRecords(label);
            inventory.forget(label);
        }
        protections.remove(label);
        Path bin = scratch.newName();
        boolean hasFolder = store.contains(label);
        if (hasFolder) {
            reserve.lendTo(() -> {
                arrivals.move(label, cartridgesPath, Files.createDirectories(bin));
                store.selfTest(); // which syncs the store's folder
            });
        }
        // Not before, since a folder that could not be moved is found again at the next start.
        journal.add(Entry.byOperator(Action.DELETED, label));
        if (hasFolder) {
            scratch.remove(bin);
        }
    }

    @Override
    public synchronized Ticket beginImport(Blank blank) throws IOException {
        if (blank.label() == null) {
            throw new IllegalArgumentException("the key 'label' is missing");
        }
        CartridgeSpec spec = Library.blank(stored, blank.label(), blank.medium(), blank.capacityBytes());
        arrivals.checkNew(List.of(spec.label()));
        if (imports.size() >= MAX_IMPORTS) {
            throw new OperatorRefusal(MAX_IMPORTS + " imports are in progress already");
        }
        Path folder = scratch.newFolder();
        String id = folder.getFileName().toString();
        try {
            imports.put(id, new CartridgeImport(spec, folder, PooledByteBufAllocator.DEFAULT, store.space()));
        } catch (IOException | OperatorRefusal e) {
            scratch.remove(folder);
            throw e;
        }
        cancelWhenIdle(id);
        return new Ticket(id, spec.capacityBytes(), spec.medium(), arrivals.isLoadable(spec.medium()));
    }

    @Override
    public void setTraits(String id, CartridgeProperties traits) throws IOException {
        try {
            inProgress(imports.get(id)).setTraits(traits);
        } catch (IOException | RuntimeException e) {
            cancelImport(id);
            throw e;
        }
    }

    @Override
    public void append(String id, byte[] chunk) throws IOException {
        try {
            inProgress(imports.get(id)).append(chunk);
        } catch (IOException | RuntimeException e) {
            cancelImport(id);
            throw e;
        }
    }

    @Override
    public Summary finishImport(String id) throws IOException {
        return finish(id, this::imported);
    }

    private Entry imported(String label) {
        Entry entry = Entry.byOperator(Action.IMPORTED, label);
        try {
            CartridgeFacts facts = store.facts(label);
            return entry.over(
                    new Entry.Extent(0, 0, facts.blocks(), facts.filemarks(), facts.usedBytes(), entry.time()));
        } catch (IOException unreadable) {
            return entry; // its summary says what is wrong
        }
    }

    private synchronized Summary finish(String id, Function<String, Entry> arrival) throws IOException {
        CartridgeImport pending = inProgress(imports.remove(id));
        String label = pending.spec().label();
        try {
            if (!pending.close()) {
                throw new IllegalArgumentException("the stream ends inside a record");
            }
            arrivals.install(pending.folder(), List.of(label), pending.spec().medium(), false, arrival);
            protections.remove(label);
        } finally {
            scratch.remove(pending.folder());
        }
        Summary made = summary(label);
        return arrivals.labelWarning(Set.of(label)).map(made::warned).orElse(made);
    }

    @Override
    public void cancelImport(String id) {
        CartridgeImport pending = imports.remove(id);
        if (pending != null) {
            try (Closeable removal = () -> scratch.remove(pending.folder())) {
                pending.close();
            } catch (IOException e) {
                LOG.warn(
                        "The import of {} did not end cleanly: {}",
                        pending.spec().label(),
                        Causes.of(e));
            }
        }
    }

    /** Gives up the imports in progress. */
    @Override
    public synchronized void close() throws IOException {
        closed = true;
        imports.keySet().forEach(this::cancelImport);
        vault.close();
    }

    /** Cancels the import once it has been idle for too long, since its caller has then gone away. */
    private void cancelWhenIdle(String id) {
        CartridgeImport pending = imports.get(id);
        if (pending == null) {
            return;
        }
        long left = IDLE_LIMIT.minus(pending.idleTime()).toNanos();
        if (left > 0) {
            CompletableFuture.delayedExecutor(left, TimeUnit.NANOSECONDS).execute(() -> cancelWhenIdle(id));
        } else {
            cancelImport(id);
        }
    }

    private static CartridgeImport inProgress(@Nullable CartridgeImport pending) {
        if (pending == null) {
            throw new OperatorRefusal("there is no such import; it may have failed, or been idle for too long");
        }
        return pending;
    }

    private <T> T borrow(String label, CartridgeStore.Operation<T> operation) throws IOException {
        requireUnloaded(label);
        return store.borrow(label, operation);
    }

    private Placement requireUnloaded(String label) throws IOException {
        Placement cartridge = known(label);
        if (inventory.isLoaded(cartridge)) {
            throw new OperatorRefusal(label + " is in a drive; have it moved to a cell first");
        }
        return cartridge;
    }

    private Placement known(String label) throws IOException {
        CartridgeSpec.checkLabel(label);
        return inventory.find(label).orElseThrow(() -> new OperatorRefusal("there is no cartridge " + label));
    }

    private Summary summary(Placement cartridge, Map<String, LastWrite> writes) {
        String place = PlaceNames.of(blueprint, cartridge.place());
        LastWrite lastWrite = writes.get(cartridge.barcode());
        CartridgeFacts facts = null;
        try {
            facts = store.facts(cartridge.barcode());
            store.requireLoadable(cartridge.barcode());
            return new Summary(cartridge.barcode(), place, facts, lastWrite, null, null);
        } catch (IOException e) {
            return new Summary(cartridge.barcode(), place, facts, lastWrite, Causes.withPath(e), null);
        }
    }
}
