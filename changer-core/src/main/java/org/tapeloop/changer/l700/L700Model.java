package org.tapeloop.changer.l700;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.UnitRules;

/** The StorageTek L180, L700 and L700e, which differ in their frames (appendix A) and their names. */
public final class L700Model implements ChangerModel {
    static final ModelOption FAST_LOAD = ModelOption.of(
            "fast-load",
            ModelOption.Kind.PANEL,
            "Whether a mount ends as soon as the drive begins to load",
            "off",
            "on");

    static final ModelOption DRIVE_IDS = ModelOption.of(
            "drive-ids",
            ModelOption.Kind.PANEL,
            "Whether the drives' SCSI IDs have been entered, and if so whether they are on the library's bus",
            "none",
            "on-bus",
            "off-bus");
    static final ModelOption DRIVE_IDENTIFIER = ModelOption.of(
            "drive-identifier",
            ModelOption.Kind.PANEL,
            "What READ ELEMENT STATUS with DvcID gives for a drive",
            "serial",
            "eui-64");

    private static final ModelOption L180_SIZE = size("180", "140", "80");
    private static final ModelOption L700_SIZE = size("full", "2/3", "1/3");
    private static final ModelOption CAPS = ModelOption.number(
            "caps", ModelOption.Kind.HARDWARE, "How many cartridge access ports a frame has", 1, 1, 2);
    private static final ModelOption COLUMNS = ModelOption.of(
            "drive-columns",
            ModelOption.Kind.HARDWARE,
            "How many drive columns a frame has; auto is as few as its drives need",
            "auto",
            "1",
            "2");
    private static final ModelOption FRAMES = ModelOption.number(
            "frames",
            ModelOption.Kind.HARDWARE,
            "How many frames the pass-thru port joins; they share the drives evenly",
            1,
            1,
            2);

    private static final int DRIVES_PER_COLUMN = 10;
    private static final int CELLS_PER_COLUMN = 60;

    /** One command from each of the 15 initiators that the manual counts on can be in the task set. */
    private static final int WAITING_TASKS = 14;

    public static final ChangerModel L180 = new L700Model("L180", List.of(L180_SIZE), List.of(174, 140, 84), 10);
    public static final ChangerModel L700 =
            new L700Model("L700", List.of(L700_SIZE, CAPS, COLUMNS), List.of(678, 384, 216), 20);
    public static final ChangerModel L700E =
            new L700Model("L700e", List.of(L700_SIZE, CAPS, COLUMNS, FRAMES), List.of(672, 378, 216), 20);

    private final String product;
    private final List<ModelOption> options;
    private final List<Integer> cellsBySize;
    private final int capCells;
    private final L700Drives driveTypes;

    /** The first option is the size, and {@code cellsBySize} the cells of each of its values with one drive column. */
    private L700Model(String product, List<ModelOption> options, List<Integer> cellsBySize, int capCells) {
        this.product = product;
        driveTypes = new L700Drives(!options.contains(L180_SIZE));
        this.options = Stream.concat(
                        options.stream(),
                        Stream.of(
                                driveTypes.typeOption(),
                                L700Drives.TYPED_DRIVES,
                                DRIVE_IDS,
                                DRIVE_IDENTIFIER,
                                FAST_LOAD))
                .toList();
        this.cellsBySize = cellsBySize;
        this.capCells = capCells;
    }

    private static ModelOption size(String... sizes) {
        return ModelOption.of("size", ModelOption.Kind.HARDWARE, "The frame's capacity", sizes);
    }

    @Override
    public String name() {
        return product.toLowerCase(Locale.ROOT);
    }

    @Override
    public List<ModelOption> options() {
        return options;
    }

    @Override
    public Blueprint blueprint(int drives, ModelSettings settings) {
        boolean passThru = options.contains(FRAMES);
        int frames = passThru ? settings.number(FRAMES) : 1;
        String columns = options.contains(COLUMNS) ? settings.get(COLUMNS) : "1";
        Blueprint.checkDrives(
                (frames == 1 ? "an " : "a pair of ")
                        + product
                        + (options.contains(COLUMNS) && columns.equals("1") ? " with one drive column" : ""),
                drives,
                frames,
                frames * DRIVES_PER_COLUMN * (columns.equals("1") ? 1 : 2));
        ModelOption size = options.get(0);
        int cells = cellsBySize.get(size.values().indexOf(settings.get(size)));
        L700Frames library =
                new L700Frames(product, passThru, options.contains(CAPS) ? settings.number(CAPS) : 1, capCells);
        for (int frame = 0; frame < frames; frame++) {
            int own = (drives + frames - 1 - frame) / frames;
            if (!driveTypes.fit(own, columns.equals("1") ? 1 : 2, settings)) {
                throw new IllegalArgumentException(
                        "%d drives do not fit a frame of this %s: a %s takes 1.5 of a column's %d slots"
                                .formatted(own, product, settings.get(driveTypes.typeOption()), DRIVES_PER_COLUMN));
            }
            library.add(
                    own, columns.equals("2") || !driveTypes.fit(own, 1, settings) ? cells - CELLS_PER_COLUMN : cells);
        }
        return library.blueprint();
    }

    @Override
    public String defaultDrive(ModelSettings settings) {
        return "lto4";
    }

    @Override
    public String newSerialNumber(RandomGenerator random) {
        return String.format(Locale.ROOT, "MPC01%06d", random.nextInt(1, 1_000_000));
    }

    @Override
    public List<AdditionalSense> senseCodes() {
        return List.of(L700Sense.values());
    }

    @Override
    public int reportedCharacters(ModelSettings settings) {
        return L700Labels.VOLSER_CHARACTERS;
    }

    @Override
    public int companyId() {
        return L700Identity.COMPANY_ID;
    }

    /** What logouts clear is from table 5-26. */
    @Override
    public UnitRules rules(Changer changer) {
        return new UnitRules(L700Sense.FORMAT)
                .onReset(Reset.POWER_ON, Asc.POWER_ON_OCCURRED)
                .onReattach(Asc.POWER_ON_OCCURRED)
                .queue(UnitRules.Overlap.REFUSE, WAITING_TASKS)
                .mergeAttentions(L700Caps::merge)
                .requestSenseLeavesAttention()
                .keepSense()
                .preventionOutlasts(ClearingCause.LOGOUT)
                .thirdPartyLogoutClearsAll()
                .shortDataOut(Sense.illegalRequest(L700Sense.SHORT_FCP_DL));
    }

    @Override
    public AdditionalSense notReady(Halt why) {
        return why.code(Asc.MANUAL_INTERVENTION_REQUIRED, L700Sense.MAINTENANCE_MODE);
    }

    @Override
    public Sense stationClosed(Opening station) {
        return L700Caps.closed(station);
    }

    @Override
    public void equip(TapeLibrary library) {
        L700Conditions conditions = new L700Conditions(library);
        library.changers().forEach(changer -> new L700Commands(changer, conditions, driveTypes).install());
        // The panel's IPL is a power-on as far as hosts can tell.
        library.operator()
                .addButton(
                        "reset",
                        () -> library.changers().forEach(changer -> {
                            changer.unit().clear(Set.of(DeviceState.PERSISTENT_RESERVATIONS), null);
                            library.conditions()
                                    .repair(trouble -> trouble.condition().equals(conditions.inoperable));
                            changer.unit().restart();
                        }));
    }
}
