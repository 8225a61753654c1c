"""The words of the made-up sentences. A choice that is listed twice is drawn twice as often."""


def _choices(text: str) -> list[str]:
    return [choice.strip() for choice in text.split("|")]


# These may have a full stop.
SHORT_TITLES = _choices("""
    Mr | Mr | Mr | Mr | Mrs | Mrs | Ms | Ms | Mx | Dr | Dr | Dr | Prof | Rev | Revd | Fr | Sr | Hon
    | Sen | Rep | Gov | Pres | Cllr | Amb | Gen | Gen | Col | Lt | Maj | Capt | Sgt | Cpl | Pte
    | Pvt | Pfc | Spc | Adm | Cmdr | Cdr | Brig | Det | Insp | Supt | Const | Ofc | Mme | Mlle
    | Msgr | Md | Atty | Adv | Engr | Smt | Lt Col | Lt Gen | Maj Gen | Brig Gen | Det Sgt
    | Det Insp
""")
LONG_TITLES = _choices("""
    Herr | Frau | Monsieur | Madame | Señor | Señora | Signor | Signora | Baron | Baroness | Count
    | Miss | Prince | Princess | Madam | Sir | Dame | Lord | Lady | Doctor | Professor | Reverend
    | Father | Sister | Brother | Pastor | Rabbi | Imam | Bishop | Archbishop | Deacon | Sheikh
    | Shri | Justice | Judge | Magistrate | Senator | Governor | Mayor | Councillor | Councilman
    | Ambassador | Minister | Chancellor | Commissioner | Secretary | Chairman | Chairwoman
    | Director | Dean | Principal | Coach | Chef | Nurse | Officer | Constable | Detective
    | Inspector | Sheriff | Deputy | Trooper | Agent | Superintendent | Chief | Private | Corporal
    | Sergeant | Ensign | Lieutenant | Captain | Major | Colonel | Brigadier | General | Commander
    | Commodore | Admiral | Marshal | Aunt | Auntie | Uncle | Grandma | Grandpa | Cousin | PC | DC
    | DS | DI | DCI | CEO | MP | Chief Inspector | Staff Sergeant | Lance Corporal | Rear Admiral
    | Wing Commander | Chief Justice | Vice President | Flight Lieutenant | Petty Officer
""")
GREETINGS = _choices("""
    Hi | Hi | Hello | Hey | Hey | Dear | Dear | Dearest | Hiya | Heya | Howdy | Yo | Greetings
    | Morning | Evening | Good morning | Good Morning | Good afternoon | Good evening | Hi there
    | Welcome | Thanks | Thank you | Sorry | Congratulations | Congrats | Happy birthday | Bye
    | Goodbye | Goodnight | Well done | Hola | Bonjour | Ciao | Hallo | Namaste | Salaam | Aloha
    | Shalom | Kia ora | OK | Oh | Attn | Ask | Call | Ping | Meet | Tell
""")
CLOSINGS = _choices("""
    Regards | Best | Best regards | Best Regards | Kind regards | Kind Regards | Best wishes | Love
    | Cheers | Thanks | Many thanks | Sincerely | Yours | Yours sincerely | Yours truly | Warmly
    | Respectfully | Take care | From | To | Cc | By | Author | Contact | Name | Present
""")
# Those whom a letter may greet without a name
NOBODIES = _choices("""
    all | All | everyone | Everyone | Team | team | Guys | guys | Folks | there | Sir | Madam | Mum
    | Dad | Friends | Colleagues | Customer | Editor | Support | again | World | Sir or Madam
""")
OPENINGS = _choices("""
    how are you ? | thanks for the note . | can you call me ? | I have a question . | it is done .
    | please see below . | are you free today ? | sorry for the delay . | good to hear from you .
""")
ROLES = _choices("""
    Manager | Sales Director | Editor | Chair | Treasurer | Head of Research | President | CEO
    | Senior Analyst | Founder | Secretary | Engineer | Producer | Partner | Reporter | Owner
""")
# What may stand before a headline
LABELS = _choices("UPDATE | NEWS | Breaking | Review | Note | SPORT | Opinion | Video | POLITICS")
# What may join two places, and sentences to say it in
LINKS = _choices("""
    road | highway | motorway | railway | line | train | flight | route | ferry | bus | express
    | pipeline | border | corridor | link | service | talks | summit | match | trade | deal | leg
""")
LINK_FRAMES = _choices("""
    The {} opened last year . | The {} was delayed again . | The {} has been cancelled . | {}
    | They took the {} . | Work on the {} starts in spring . | A new {} is planned . | {} resumes
    | He wrote about the {} , which few people know . | Our {} leaves at noon .
""")
EMPHASES = _choices("_ | _ | _ | __ | __ | * | * | ** | ** | *** | ___ | ~~ | ~ | ` | == | ** _")
# What a hyphen may join to the name of a person, and of a place
ARTICLES = _choices("al | al | Al | el | El | Abdul | Abu | ul | ud | Bar")
PLACE_LINKS = _choices("- upon - | - on - | - on - | - sur - | - en - | - le - | - am - | - de -")
# Korean and Chinese given names have two syllables, often with a hyphen.
FAMILY_NAMES = _choices("""
    Kim | Lee | Park | Choi | Jung | Kang | Cho | Yoon | Lim | Han | Oh | Seo | Shin | Chan | Wong
    | Lam | Tsai | Ma
""")
SYLLABLES = _choices("""
    min | jun | seo | ji | hyun | woo | soo | young | hee | jin | ho | sung | jae | dong | eun
    | kyung | sang | tae | chul | hoon | won | hye | il | in | ki | yeon | suk | joon | hwan | mi
    | na | ying | wen | wai | ming | chi | kwok | man | yee | wah | kit | fai | ling | chun
""")
