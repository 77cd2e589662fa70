package org.tapeloop.changer.ibm3582;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.smc.ChangerPages;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;

/** MODE SENSE and MODE SELECT (tables 43 to 65), and the settings that the pages hold. */
final class ModePages {
    private static final int HIGHEST_ADDRESS = 0xFFFE;
    private static final int FLAGS = 2;
    private static final int PARITY = 5;
    private static final int LCD_SECURITY = 6;
    private static final int MEDIA_ID = 0;
    private static final int EXTEND_RES = 1;
    private static final int VENDOR_ASCQ = 2;
    private static final int VOLSER_ENABLE = 3;
    private static final int AUTOCLEAN = 1;
    private static final int OP_MODE = 3;
    private static final int UNLOADS_DRIVES = 2;
    private static final int DELAYED_CLEANING = 0;
    private static final int HOUR = 3;
    private static final int MINUTE = 4;

    private final Changer changer;
    private final TapeLibrary library;
    private final Values lcd = new Values("22 02 00 00");
    private final Values mixedMedia = new Values("2A 02 00 00");
    private final Values autoclean = new Values("2C 04 00 00 00 00");
    private final Values operating;
    private final ModeParameters parameters;
    private final List<Runnable> mediaIdHooks = new ArrayList<>();
    private boolean savedPagesLoaded;
    private List<Boolean> panelBits;

    /** A savable page whose current values the library acts on. */
    private static final class Values {
        private final ModePage page;
        private ParameterList current;

        Values(String defaults) {
            current = new ParameterList(Bytes.hex(defaults));
            page = new ModePage(defaults)
                    .savable()
                    .onSelect(values -> current = values)
                    .onRestore(values -> current = values);
        }

        boolean has(int bit) {
            return current.bit(FLAGS, bit);
        }
    }

    ModePages(Changer changer, Runnable onSecurityChange) {
        this.changer = changer;
        library = changer.library();
        boolean partitioned = library.changers().size() > 1;
        operating = new Values(partitioned ? "2D 03 07 00 00" : "2D 03 03 00 00");
        List<ModePage> pages = List.of(
                new ModePage("1C 0A 08 00 00000000 00000000").senseOnly(),
                ChangerPages.addressAssignment(changer, HIGHEST_ADDRESS, Asc.PARAMETER_VALUE_INVALID)
                        .savable(),
                ChangerPages.transportGeometry(),
                new ModePage("1F 0E 0E 00 00 0E 0E 0E 0000000000000000").senseOnly(),
                lcd.page
                        .changeable("00 00 40 00")
                        .live(page -> show(page, LCD_SECURITY, isOn(Options.LCD_SECURITY)))
                        .check(page -> requireKept(page, LCD_SECURITY, isOn(Options.LCD_SECURITY)))
                        .onChange(whenFlips(LCD_SECURITY, onSecurityChange)),
                new ModePage("23 0E 00 00 08 00 %04X %04X 00 00 000000 00".formatted(Display.COLUMNS, Display.LINES))
                        .senseOnly(),
                mixedMedia
                        .page
                        .changeable("00 00 0F 00")
                        .live(page -> show(page, MEDIA_ID, readsMediaId()))
                        .check(page -> requireKept(page, MEDIA_ID, panelWantsMediaId()))
                        .onChange(whenFlips(MEDIA_ID, () -> mediaIdHooks.forEach(Runnable::run))),
                autoclean
                        .page
                        .changeable("00 00 02 00 00 00")
                        .ignored("00 00 01 FF FF 00")
                        .live(page -> show(page, AUTOCLEAN, cleansAutomatically()))
                        .check(this::checkAutoclean),
                operating
                        .page
                        .changeable(partitioned ? "00 00 00 02 00" : "00 00 04 02 00")
                        .ignored("00 00 00 FD 00")
                        .check(ModePages::checkOpMode),
                new ModePage("00 02 00 01")
                        .changeable("00 00 20 FF")
                        .live(page -> show(page, PARITY, isOn(Options.PARITY)))
                        .check(page -> requireKept(page, PARITY, isOn(Options.PARITY)))
                        .savable());
        parameters = new ModeParameters(
                changer.unit(),
                changer.memory(),
                ModeHeader.EMPTY,
                pages,
                Set.of(ModeParameters.Option.SAVED_OR_DEFAULT));
        savedPagesLoaded = true;
        panelBits = panelBits();
        library.operator().addListener(action -> {
            if (!panelBits.equals(panelBits())) {
                panelBits = panelBits();
                changer.unit().raise(Sense.unitAttention(Asc.MODE_PARAMETERS_CHANGED));
            }
            if (action instanceof OperatorAction.Change change
                    && change.option().equals(Options.LCD_SECURITY)) {
                onSecurityChange.run();
            }
        });
    }

    void sense(Command command) {
        boolean dbd = command.cdb().bit(1, 3);
        if (!dbd) {
            throw CheckCondition.invalidCdbField(1, 3);
        }
        parameters.sense(command);
    }

    void select(Command command) {
        boolean saves = command.cdb().bit(1, 0);
        Consumer<Command> select = parameters::select;
        (saves ? changer.unlessFailing(select) : select).accept(command);
    }

    /** Runs when a host turns Media ID mode on or off. */
    void onMediaIdChange(Runnable hook) {
        mediaIdHooks.add(hook);
    }

    /** Whether a host has secured the panel. */
    boolean isPanelSecured() {
        return lcd.has(LCD_SECURITY);
    }

    boolean readsMediaId() {
        return mixedMedia.has(MEDIA_ID) || panelWantsMediaId();
    }

    boolean putsMediaIdFirst() {
        return mixedMedia.has(VOLSER_ENABLE);
    }

    boolean extendsDescriptors() {
        return mixedMedia.has(EXTEND_RES);
    }

    AdditionalSense wrongMediumCode() {
        return mixedMedia.has(VENDOR_ASCQ) ? Asc.INCOMPATIBLE_MEDIUM_INSTALLED : VendorAsc.MEDIA_TYPE_MISMATCH;
    }

    boolean cleansAutomatically() {
        return autoclean.has(AUTOCLEAN) || isOn(Options.AUTO_CLEAN);
    }

    boolean unloadsDrives() {
        return operating.current.u8(OP_MODE) == UNLOADS_DRIVES;
    }

    /** What the panel has turned on in the pages. */
    private List<Boolean> panelBits() {
        return List.of(panelWantsMediaId(), isOn(Options.AUTO_CLEAN), isOn(Options.LCD_SECURITY), isOn(Options.PARITY));
    }

    private boolean isOn(ModelOption option) {
        return library.settings().isOn(option);
    }

    private boolean panelWantsMediaId() {
        return library.settings().is(Options.SCANNER, "media-id");
    }

    private void checkAutoclean(ParameterList page) {
        requireKept(page, AUTOCLEAN, isOn(Options.AUTO_CLEAN));
        if (!page.bit(FLAGS, AUTOCLEAN)) {
            return;
        }
        if (page.bit(FLAGS, DELAYED_CLEANING)) {
            throw page.invalid(FLAGS, DELAYED_CLEANING);
        }
        for (int field : List.of(HOUR, MINUTE)) {
            if (page.u8(field) != 0) {
                throw page.invalid(field);
            }
        }
    }

    private static void checkOpMode(ParameterList page) {
        if (page.u8(OP_MODE) != 0 && page.u8(OP_MODE) != UNLOADS_DRIVES) {
            throw page.invalid(OP_MODE);
        }
    }

    /** A host cannot turn off what the panel has turned on. A page that was saved before then is still good. */
    private void requireKept(ParameterList page, int bit, boolean onAtPanel) {
        if (savedPagesLoaded && onAtPanel && !page.bit(FLAGS, bit)) {
            throw page.invalid(FLAGS, bit);
        }
    }

    private static void show(byte[] page, int bit, boolean on) {
        page[FLAGS] |= (byte) (on ? 1 << bit : 0);
    }

    private static BiConsumer<ParameterList, ParameterList> whenFlips(int bit, Runnable hook) {
        return (before, after) -> {
            if (before.bit(FLAGS, bit) != after.bit(FLAGS, bit)) {
                hook.run();
            }
        };
    }
}
