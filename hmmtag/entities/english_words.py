"""The words of English dates, times and amounts. They are in lower case, unless case counts."""

# ruff: noqa: SIM905 (as lists, these would take a line for each word)

MONTHS = """january february march april may june july august september october november
    december""".split()
SHORT_MONTHS = "jan feb mar apr jun jul aug sept sep oct nov dec".split()
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
SHORT_WEEKDAYS = "mon tues tue wed thurs thur thu fri sat sun".split()
ORDINALS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
    thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth
    thirtieth""".split()
ONE_TO_TWELVE = "one two three four five six seven eight nine ten eleven twelve".split()
LARGER_NUMBERS = """zero thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty thirty
    forty fifty sixty seventy eighty ninety""".split()
SCALES = "hundred thousand million billion trillion lakh crore".split()
SHORT_SCALES = "bln mln mil bil trn bn mn tn mm cr".split()
TIME_ZONES = """UTC GMT BST CET CEST EET EEST EST EDT CST CDT MST MDT PST PDT ET CT PT IST JST KST
    SGT HKT AEST AEDT NZST NZDT SAST WAT EAT MSK""".split()

CURRENCY_SIGNS = "$£€¥₹₩₽₺₦₱₪₫₴₡฿₿₵₸₭₮₲৳＄￥￡"
# ISO 4217, without the codes that are also common words or acronyms, such as ALL, TOP and PHP.
CURRENCY_CODES = """USD EUR GBP JPY CNY RMB CHF CAD AUD NZD HKD SGD INR PKR BDT LKR NPR KRW TWD THB
    MYR IDR VND RUB UAH PLN CZK HUF RON SEK NOK DKK ISK TRY ILS NIS AED SAR QAR KWD BHD OMR JOD EGP
    MAD NGN GHS KES UGX TZS ETB RWF ZAR XOF XAF CFA FCFA MXN BRL ARS CLP COP BTC ETH USDT
    USDC""".split()
# These stand before an amount: Rs 500, RM2.
LOCAL_SIGNS = "Rs Rp RM Tk Ksh KSh KShs Shs Sh Dhs Dh LE JD KD SR QR BD Rwf Nu".split()
# These mean money only after a number.
CURRENCIES = """dollar euro pound peso franc cent penny pennies pence buck quid sterling won rand
    real reais lira lire krona kronor krone kroner crown dong sol soles colones birr cedi kip
    ether""".split()
# These mean money wherever they stand.
PLAIN_CURRENCIES = """baht ringgit kyat yuan renminbi yen rupee rupiah rouble ruble naira shilling
    dinar dirham riyal rial shekel taka hryvnia zloty forint kwacha bolivar bitcoin""".split()
COINS = "Bitcoin Ethereum Dogecoin Litecoin".split()
CURRENCY_OWNERS = r"""US U\.S\. American Canadian Australian New\sZealand Singapore Hong\sKong
    Taiwan New\sTaiwan British Swiss Japanese Chinese Korean South\sKorean Indian Pakistani
    Thai Malaysian Indonesian Philippine Mexican Argentine Chilean Colombian Brazilian Russian
    Turkish Egyptian Lebanese Saudi Nigerian Kenyan South\sAfrican Swedish Norwegian
    Danish""".split()

# After these, April, May, June, August and March are months, and not people or verbs.
BEFORE_A_MONTH = """in since until till through throughout during last next this every early late
    mid between end\\sof start\\sof beginning\\sof middle\\sof month\\sof as\\sof week\\sof
    half\\sof""".split()
# These do as much, except for May.
OFTEN_BEFORE_A_MONTH = "the a of from by for before after around on to".split()
# After these, a number from 1000 to 1899 is a year.
BEFORE_A_YEAR = """in since until till from between circa year during before after by around of and
    to born died early late""".split()
# Before these, a number such as 2000 counts something.
UNITS = """people persons men women children students workers employees staff members soldiers
    troops users customers residents families households jobs cases deaths votes points words pages
    items units copies times years months weeks days hours hrs minutes seconds miles feet ft yards
    metres meters kilometres kilometers km m cm mm kg g lb lbs tons tonnes litres liters ml acres
    hectares square sq calories kcal rpm px pixels mAh MB GB Hz MHz kW MW""".split()
# After these, it names something.
BEFORE_A_LABEL = """room suite flight number no\\. box page line route order invoice ticket port
    ext\\. extension pin code windows""".split()
# A domain without www. or https:// needs one of these endings.
DOMAINS = "com org net edu gov int info biz io ai app dev eu uk ca au nz de fr nl ch jp".split()
# The other words that a pattern has straight after a number. It is tried only before such a word.
AFTER_A_NUMBER = """k m b p a o q s t am pm oclock clock st nd rd th per percent percentage pct
    century bce bc ce ad""".split()
BETWEEN_NUMBERS = "of to through and past".split()
