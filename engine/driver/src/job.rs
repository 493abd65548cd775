//! A document with its format chosen.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rjtex_io::Io;
use rjtex_texmf::{Finder, Found, Kind};

use crate::clock::Clock;
use crate::detect::{self, Doubt, Latexmkrc};
use crate::dialects::{DialectName, RECIPES, Recipe, Variant};
use crate::entry::Error;
use crate::format::{Image, cache};
use crate::options::{Options, Start};
use crate::packages::Packages;
use crate::pass::{Console, FirstLine, Pass};
use crate::terminal::{Progress, ask_for_first_line};

pub(crate) struct Job<'a> {
    pub options: &'a Options,
    /// The format's name.
    pub program: String,
    pub variant: Variant,
    pub finder: Arc<Finder>,
    pub first_line: FirstLine,
    pub settings: Latexmkrc,
    pub packages: Packages,
    /// Only if the format is a guess.
    pub doubt: Option<Doubt>,
    is_built_in: bool,
    pub clock: Clock,
    /// The image of a built-in format is loaded only if a pass runs in this process, and by one thread.
    recipe: Mutex<Option<&'static Recipe>>,
    image: OnceLock<Image>,
}

enum Format {
    None(Variant),
    BuiltIn(&'static Recipe),
    Guessed(Doubt),
    File(Image),
}

impl<'a> Job<'a> {
    pub fn new(options: &'a Options, console: &mut Console) -> Result<Self, Error> {
        Self::reporting_to(&Progress::unheard(), options, console)
    }

    /// `progress` is told of the packages that are fetched, for as long as the job lasts.
    pub fn reporting_to(progress: &Progress, options: &'a Options, console: &mut Console) -> Result<Self, Error> {
        let io = &options.io();
        let (clock, first_line) = (Clock::read(io)?, first_line(options, console)?);
        let home = first_line.file.as_ref().and_then(|file| Path::new(file).parent()).unwrap_or(Path::new(""));
        let settings = Latexmkrc::find(io, &[&options.working_folder, &options.working_folder.join(home)]);
        let (variant, recipe, image, doubt) = match choose_format(io, options, &first_line, &settings)? {
            Format::None(variant) => (variant, None, OnceLock::new(), None),
            Format::BuiltIn(recipe) => (recipe.variant, Some(recipe), OnceLock::new(), None),
            Format::Guessed(doubt) => (doubt.formats[0].variant, Some(doubt.formats[0]), OnceLock::new(), Some(doubt)),
            Format::File(image) => (image.header.variant, None, image.into(), None),
        };
        let program = recipe.unwrap_or(variant.plain()).name.to_owned();
        if options.dialect.is_some_and(|dialect| dialect != variant.dialect) {
            return Err(Error::WrongDialect(program));
        }
        let is_sought = !options.is_classic() && options.start.text().is_none();
        let packages = Packages::choose(
            options,
            recipe.is_some_and(Recipe::is_latex),
            &options.working_folder.join(home),
            progress,
        )?;
        let finder = Arc::new(finder_for(io, options, &program, variant, &settings, &packages));
        finder.failure().map_or(Ok(()), |failure| Err(Error::Packages(failure)))?;
        if let Some(Image { header, .. }) = image.get()
            && header.generation.year() != finder.generation().year()
        {
            let name = first_line.format.as_ref().or(options.format.as_ref()).cloned().unwrap_or_default();
            return Err(Error::FormatOfOtherYear {
                name,
                made: header.generation.year(),
                used: finder.generation().year(),
            });
        }
        if let Some(name) = first_line.file.as_ref().filter(|name| is_sought && finder.find(name, Kind::Tex).is_none())
        {
            return Err(Error::NoDocument(name.clone()));
        }
        Ok(Self {
            options,
            program,
            variant,
            finder,
            first_line,
            settings,
            packages,
            doubt,
            is_built_in: recipe.is_some(),
            clock,
            recipe: Mutex::new(recipe),
            image,
        })
    }

    /// The same job in another of the formats that are in doubt.
    pub fn in_format(self, recipe: &'static Recipe) -> Self {
        if recipe.name == self.program {
            return self;
        }
        let (options, variant) = (self.options, recipe.variant);
        let finder =
            Arc::new(finder_for(self.finder.io(), options, recipe.name, variant, &self.settings, &self.packages));
        let (program, recipe) = (recipe.name.into(), Mutex::new(Some(recipe)));
        Self { program, variant, finder, recipe, image: OnceLock::new(), ..self }
    }

    /// The options that give a worker this job, with no guessing.
    pub fn definite_options(&self) -> Options {
        let guessed = self.doubt.as_ref().map(|_| self.program.clone());
        Options { format: guessed.or_else(|| self.options.format.clone()), ..self.options.clone() }
    }

    pub fn is_latex(&self) -> bool {
        self.program.ends_with("latex")
    }

    pub fn is_of_today(&self) -> bool {
        self.clock.is_of_today(self.finder.io())
    }

    /// The document, if it is a file on disk.
    pub fn main_path(&self) -> Option<PathBuf> {
        let Start::File(name) = &self.options.start else { return None };
        self.finder.find(name, Kind::Tex)?.path().map(PathBuf::from)
    }

    /// A finder like the job's, with a log and a deadline of its own.
    pub fn new_finder(&self) -> Arc<Finder> {
        Arc::new(self.finder.afresh(false))
    }

    /// `progress` is told if the format has to be built.
    pub fn pass(&self, progress: &mut dyn FnMut(&str)) -> Result<Pass<'_>, Error> {
        let mut unloaded = self.recipe.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(recipe) = *unloaded {
            self.image.set(cache::obtain(recipe, self, progress)?).ok();
            *unloaded = None;
        }
        Ok(Pass {
            options: self.options,
            variant: self.variant,
            image: self.image.get(),
            finder: &self.finder,
            first_line: &self.first_line,
            clock: &self.clock,
            is_built_in: self.is_built_in,
            writes_format: true,
            frees_memory: true,
        })
    }
}

fn first_line(options: &Options, console: &mut Console) -> Result<FirstLine, Error> {
    Ok(match &options.start {
        Start::File(name) | Start::Text { name, .. } => FirstLine::of_file(name),
        Start::Line(line) => FirstLine::parse(line, options.ini),
        Start::Prompt => {
            let typed = writeln!(console.screen, "This is rjtex, Version {}", env!("CARGO_PKG_VERSION"))
                .and_then(|()| ask_for_first_line(&mut console.screen, &mut console.keyboard));
            FirstLine::parse(
                &typed.map_err(|cause| Error::Io("the terminal".into(), cause))?.ok_or(Error::NoFirstLine)?,
                options.ini,
            )
        }
    })
}

fn choose_format(io: &Io, options: &Options, first_line: &FirstLine, settings: &Latexmkrc) -> Result<Format, Error> {
    let default = Variant::new(
        options.dialect.unwrap_or(if options.extended { DialectName::Tex } else { DialectName::Luatex }),
        options.extended,
    );
    let recipe = match first_line.format.as_ref().or(options.format.as_ref()) {
        Some(name) => match (Recipe::called(name), &first_line.format) {
            // As in TeX, `&plain` prefers a file of that name.
            (Some(recipe), None) => recipe,
            (recipe, _) => match cache::open_file(io, name, options)? {
                Some(image) => return Ok(Format::File(image)),
                None => recipe.ok_or_else(|| Error::UnknownFormat(name.clone()))?,
            },
        },
        None if options.ini => {
            let extended = options.extended || first_line.asks_for_extended_mode;
            return Ok(Format::None(Variant::new(options.dialect.unwrap_or(DialectName::Luatex), extended)));
        }
        None if options.dialect.is_some() => default.plain(),
        None => match detect_format(io, options, first_line, settings, default)? {
            Format::BuiltIn(recipe) => recipe,
            guessed => return Ok(guessed),
        },
    };
    let recipe = if options.extended && !recipe.variant.extended {
        Variant::new(recipe.variant.dialect, true).plain()
    } else {
        recipe
    };
    Ok(Format::BuiltIn(recipe))
}

fn detect_format(
    io: &Io,
    options: &Options,
    first_line: &FirstLine,
    settings: &Latexmkrc,
    default: Variant,
) -> Result<Format, Error> {
    let finder = finder_for(io, options, default.plain().name, default, settings, &Packages::default());
    let read = |found: Found| Some(detect::decode(&found.read().ok()?));
    let (file, source) = match (&options.start, &first_line.file) {
        (Start::Text { name, text }, _) => (name, Some(detect::decode(text.as_bytes()))),
        (_, Some(file)) => (file, finder.find(file, Kind::Tex).and_then(read)),
        // Such as `\def\draft{}\input story`.
        (Start::Line(line), None) => (line, Some(line.clone())),
        _ => return Ok(Format::BuiltIn(default.plain())),
    };
    let is_own = |found: &Found| found.path().is_some_and(|path| path.starts_with(&options.working_folder));
    let open = |name: &str| finder.find(name, Kind::Tex).filter(is_own).and_then(read);
    match (source.as_deref().and_then(detect::named_program), source.filter(|_| !options.extended)) {
        (Some(program), _) => Recipe::called(&program)
            .map(Format::BuiltIn)
            .ok_or_else(|| Error::UnknownProgram { file: file.clone(), program }),
        (None, Some(source)) => Ok(Format::Guessed(Doubt::new(&source, settings, &open))),
        (None, None) => Ok(Format::BuiltIn(default.plain())),
    }
}

/// Of the installed trees alone.
pub(crate) fn plain_finder(options: &Options) -> Finder {
    finder_for(&options.io(), options, RECIPES[0].name, RECIPES[0].variant, &Latexmkrc::default(), &Packages::default())
}

pub(crate) fn finder_for(
    io: &Io,
    options: &Options,
    program: &str,
    variant: Variant,
    settings: &Latexmkrc,
    packages: &Packages,
) -> Finder {
    // An untrusted document may read whatever is on the search paths.
    let environment = io
        .variables()
        .into_iter()
        .chain(settings.search_paths().filter(|_| !options.untrusted))
        .chain(options.variables.clone());
    let search = rjtex_texmf::Options {
        use_tree: options.use_tree,
        working_folder: options.working_folder.clone(),
        output_folder: options.output_folder.clone(),
        program: options.program.as_deref().unwrap_or(program).into(),
        engine: variant.engine().into(),
    };
    let mut finder = Finder::with_environment(io.afresh(), search, environment);
    if let Some(tree) = packages.tree.clone() {
        finder = finder.with_supply(tree, packages.is_exclusive);
    }
    let generation = finder.generation().overruled_by(options.texlive);
    let finder = finder.with_generation(generation);
    let document = match &options.start {
        Start::File(name) | Start::Text { name, .. } => Some(name.clone()),
        Start::Line(line) => FirstLine::parse(line, options.ini).file,
        Start::Prompt => None,
    };
    let document = document.as_deref().unwrap_or("texput");
    if options.untrusted { finder.confined(document.as_ref(), options.job_name.as_deref()) } else { finder }
}
