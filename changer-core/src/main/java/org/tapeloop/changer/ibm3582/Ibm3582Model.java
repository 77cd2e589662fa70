package org.tapeloop.changer.ibm3582;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.smc.AutoClean;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.UnitRules;

/** The IBM 3582: one picker, one or two drives and 23 slots, as one or two logical libraries at LUN 1 of their drives. */
public final class Ibm3582Model implements ChangerModel {
    private static final int IBM_COMPANY_ID = 0x005076;

    @Override
    public String name() {
        return "3582";
    }

    @Override
    public List<ModelOption> options() {
        return Options.ALL;
    }

    @Override
    public Blueprint blueprint(int drives, ModelSettings settings) {
        return Layout.blueprint(drives, settings);
    }

    @Override
    public String defaultDrive(ModelSettings settings) {
        return "lto2";
    }

    @Override
    public String newSerialNumber(RandomGenerator random) {
        return String.format(Locale.ROOT, "%s%05d", Identity.PLANT, random.nextInt(1, 100_000));
    }

    @Override
    public List<AdditionalSense> senseCodes() {
        return List.of(VendorAsc.values());
    }

    @Override
    public int reportedCharacters(ModelSettings settings) {
        return settings.is(Options.SCANNER, "extended") || settings.is(Options.SCANNER, "off")
                ? Integer.MAX_VALUE
                : BarCodeScanner.VOLSER_LENGTH;
    }

    @Override
    public int companyId() {
        return IBM_COMPANY_ID;
    }

    /** Table 95 has one code for every kind of reset, and none of Fibre Channel's own. */
    @Override
    public UnitRules rules(Changer changer) {
        return new UnitRules(SenseFormat.SHORTEST)
                .preventionOutlastsLogins()
                .onEveryReset(Asc.POWER_ON_OR_RESET_OCCURRED)
                .checks(UnitRules.Check.RESERVATION, UnitRules.Check.UNIT_ATTENTION, UnitRules.Check.RESERVED_BITS)
                .keepSense()
                .shortDataOut(Sense.illegalRequest(Asc.PARAMETER_LIST_LENGTH_ERROR));
    }

    @Override
    public AdditionalSense notReady(Halt why) {
        return why.code(VendorAsc.DOOR_OPEN, VendorAsc.OFFLINE);
    }

    @Override
    public Sense stationClosed(Opening station) {
        return Sense.unitAttention(
                Layout.MAGAZINES.contains(station)
                        ? Asc.NOT_READY_TO_READY_CHANGE
                        : Asc.IMPORT_OR_EXPORT_ELEMENT_ACCESSED);
    }

    @Override
    public void equip(TapeLibrary library) {
        Hardware.install(library);
        library.onStart(() -> DriveLogs.countHours(library));
        Firmware firmware = new Firmware(library);
        EventLog events = new EventLog(library);
        Panel panel = new Panel(library, events);
        Map<String, Integer> scanRetries = new HashMap<>();
        List<AutoLoader> loaders = new ArrayList<>();
        for (Changer changer : library.changers()) {
            TapeAlert alerts = new TapeAlert(Logs.COUNTER);
            ModePages mode = new ModePages(changer, () -> alerts.raise(Alert.SECURITY_MODE));
            AutoClean autoClean =
                    new AutoClean(changer, cleaner -> mode.cleansAutomatically() && Layout.isStored(changer, cleaner));
            if (changer.plan().controlPaths().isEmpty()) {
                loaders.add(new AutoLoader(changer, autoClean));
                continue;
            }
            panel.lockWhile(mode::isPanelSecured, "a host has turned on LCD security (mode page 22h)");
            BarCodeScanner scanner = new BarCodeScanner(changer, mode, alerts, events, scanRetries);
            new Commands(changer, mode, scanner)
                    .install(new Logs(changer, alerts, events, panel, mode, scanner), panel, events, firmware);
            raiseAttentions(changer);
        }
        if (!loaders.isEmpty()) {
            library.operator().addButton("start", () -> AutoLoader.start(loaders));
        }
    }

    /** The changes of inventory that the core does not report. It tells of the door only if that makes the changer ready. */
    private void raiseAttentions(Changer changer) {
        changer.library().operator().addListener(action -> {
            if (action instanceof OperatorAction.Open open
                    && !open.opening().isDoor()
                    && open.opening().leadsTo(changer.addresses())) {
                changer.unit().raise(stationClosed(open.opening()));
            } else if (action.equals(new OperatorAction.Close(Layout.DOOR))
                    || (action instanceof OperatorAction.Change change
                            && change.option().equals(Options.SCANNER))) {
                changer.unit().raise(Sense.unitAttention(Asc.NOT_READY_TO_READY_CHANGE));
            }
        });
        changer.library().robot().addListener((move, barcode, outcome) -> {
            boolean othersMove = !changer.addresses().has(move.from())
                    || !changer.addresses().has(move.to());
            if (Moves.arrived(outcome)
                    && othersMove
                    && List.of(move.from(), move.to()).contains(Layout.IO_SLOT)) {
                changer.unit().raise(Sense.unitAttention(Asc.IMPORT_OR_EXPORT_ELEMENT_ACCESSED));
            }
        });
    }
}
